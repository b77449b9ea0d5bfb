import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { capture, left, MS, NEVER, raw, S, signaled } from "./samples";

const DRAINS = 200_000;
const many = { ...left(1), total_wake_sources: 1_000_000 };

// The pictures have a test of their own.
test.each([
  ["the same entry", () => [signaled(1, 2n * S)]],
  ["a new suspect each", (at) => [signaled(at, 2n * S)]],
])(
  "200,000 drains that never finish, with %s, fit a heap of 96 MB in every output",
  (_, entriesOf) => {
    const path = join(scratchFolder(), "drains.zxwake");
    const drains = Array.from({ length: DRAINS }, (_, at) => raw(NEVER, 3n * S + BigInt(at) * MS, entriesOf(at), many));
    writeFileSync(path, capture([raw(S, 3n * S, [], many), ...drains]));
    const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=96" };
    for (const [flags, ending] of [
      [["--format", "text"], /Report 200001 at .*\n.*\n.*\n$/],
      [["--format", "json"], /"report_time": "202999000000"[^]*\]\n}\n$/],
      [["--format", "csv"], /\n200001,.*\n$/],
      [["--format", "fxt"], /IRQ/],
      [["--format", "capture"], /IRQ/],
      [["--format", "raw", "--report", "200001"], /IRQ/],
      [["--summary"], /IRQ/],
      [["--baseline", path], /IRQ/],
    ]) {
      const { status, stderr, stdout } = cli(["decode", path, ...flags], { env });
      expect([flags, status, stderr.slice(0, 300)]).toEqual([flags, 0, ""]);
      expect(flags[1] === "fxt" ? stdout.slice(0, 1000) : stdout.slice(-1000)).toMatch(ending);
    }
    expect(cli(["check", path], { env }).stdout.slice(-100)).toMatch(/in 200001 reports\n$/);
  },
  300_000,
);
