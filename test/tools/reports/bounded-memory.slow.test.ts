import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { capture, left, MS, NEVER, raw, S, signaled } from "./samples";

const many = { ...left(1), total_wake_sources: 1_000_000 };

/** A suspend, and 100,000 drains that each leave something out. */
function* unfinished(start: bigint, vectorOf: (drain: number) => number) {
  yield raw(start, start + 2n * S, [], many);
  for (let at = 0; at < 100_000; at++) {
    yield raw(NEVER, start + 2n * S + BigInt(at) * MS, [signaled(vectorOf(at), start + S)], many);
  }
}

// The pictures have a test of their own.
test("200,000 drains that never finish fit a heap of 96 MB, in every output", () => {
  const path = join(scratchFolder(), "drains.zxwake");
  writeFileSync(path, capture([...unfinished(S, (at) => at), ...unfinished(200n * S, () => 1)]));
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=96" };
  for (const [flags, ending] of [
    [["--format", "text"], /Report 200002 at .*\n.*\n.*\n$/],
    [["--format", "json"], /"report_time": "301999000000"[^]*\]\n}\n$/],
    [["--format", "csv"], /\n200002,.*\n$/],
    [["--format", "fxt"], /IRQ/],
    [["--format", "capture"], /IRQ/],
    [["--format", "raw", "--report", "200002"], /IRQ/],
    [["--summary"], /IRQ/],
    [["--baseline", path], /IRQ/],
  ]) {
    const { status, stderr, stdout } = cli(["decode", path, ...flags], { env });
    expect([flags, status, stderr.slice(0, 300)]).toEqual([flags, 0, ""]);
    expect(flags[1] === "fxt" ? stdout.slice(0, 1000) : stdout.slice(-1000)).toMatch(ending);
  }
  expect(cli(["check", path], { env }).stdout.slice(-100)).toMatch(/in 200002 reports\n$/);
}, 300_000);
