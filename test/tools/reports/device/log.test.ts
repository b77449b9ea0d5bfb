import fc from "fast-check";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { checkReports, explainReports, formatReports, readReports } from "../../../../tools/reports";
import { LogStream } from "../../../../tools/reports/read/device/log";
import { MS, NEVER, S, signaled } from "../samples";
import { block, inspectText, log, logLines, logText, STAMPED, STYLES } from "./files";
import { night, sampleNight } from "./night";
import { readAll } from "./read-all";

const lines = logLines(sampleNight);
const text = log(sampleNight);
const clean = readAll(text).reports;
const listed = (reports) => reports.map(({ entries, logged }) => [logged, entries]);
const truth = sampleNight.map(({ entries, isBlocked }) => [isBlocked ? "blocked" : "woken", entries]);

describe.each(Object.keys(STYLES))("%s", (style) => {
  test.each([false, true])("gives every entry and cause, and nothing to check (quiet: %s)", (isQuiet) => {
    const { reports } = readAll(log(sampleNight, STYLES[style], { isQuiet }));
    expect(listed(reports)).toEqual(truth);
    expect(explainReports(reports).map(({ outcome, certain }) => [outcome, certain])).toEqual(
      truth.map(([outcome]) => [outcome, true]),
    );
    for (const { estimated } of reports) expect(estimated).toContain("suspend_start_time");
    expect(checkReports(reports)).toEqual([]);
  });

  test("keeps two boots apart", () => {
    const { reports } = readAll(log([...sampleNight, ...sampleNight], STYLES[style]));
    expect(listed(reports)).toEqual([...truth, ...truth]);
    expect(formatReports(reports, "text")).toMatch(/2 boots/);
  });
});

test.each(Object.keys(STYLES).filter((style) => !/^bare( but|$)/.test(style)))(
  "%s gives each start within 2 ms",
  (style) => {
    const { reports, notices } = readAll(log(sampleNight, STYLES[style]));
    const errors = reports.map(
      ({ header }, at) => header.suspend_start_time - sampleNight[at].header.suspend_start_time,
    );
    expect(errors.filter((error) => error > 2n * MS || error < -2n * MS)).toEqual([]);
    expect(notices).toEqual([]);
  },
);

test("says when the starts are only guesses", () => {
  expect(readAll(log(sampleNight, STYLES.bare)).notices).toEqual([expect.stringContaining("10 of the 10 suspends")]);
});

test("a log without stamps claims no times, and ranks its sources by what they did", () => {
  const { reports } = readAll(log(sampleNight, STYLES.bare));
  const text = formatReports(reports, "text");
  expect(text).toMatch(/^Summary of 10 reports: IRQ 163 \(koid 7344\) woke 2 and blocked 3 of 10 suspends\n/);
  expect(text).toContain("the time awake is not known");
  expect(text).toContain(
    "Suspend 2: woken by IRQ 163 (koid 7344)\nSuspend 3: never slept, blocked by IRQ 163 (koid 7344)\n",
  );
  expect(readAll(formatReports(reports, "fxt")).reports).toEqual(reports);
  expect(readAll([log(sampleNight, STYLES.bare), log(sampleNight)]).reports).toEqual(clean);
});

const noise = Buffer.from(Array.from({ length: 3000 }, (_, at) => (at * at * 31 + 255) % 256));
const other = "[00001.000] 01000:01001> netstack: koid : 7, pending : yes\n";

test.each(
  Object.entries({
    "CR LF": text.replaceAll("\n", "\r\n"),
    "CR CR LF": text.replaceAll("\n", "\r\r\n"),
    "LF CR": text.replaceAll("\n", "\n\r"),
    CR: text.replaceAll("\n", "\r"),
    "no last line end": text.trimEnd(),
    "blank lines": text.replaceAll("\n", "\n\n"),
    "trimmed lines": text.replace(/ +$/gm, ""),
    "a byte-order mark": `\ufeff${text}`,
    "UTF-16": Buffer.from(`\ufeff${text}`, "utf16le"),
    "big-endian UTF-16 with no mark": Buffer.from(text, "utf16le").swap16(),
    gzip: gzipSync(text),
    "two gzip members": Buffer.concat([gzipSync(text.slice(0, 999)), gzipSync(text.slice(999))]),
    "noise at boot": Buffer.concat([Buffer.from([0xff, 0xfe, 0, 0]), noise, Buffer.from(text)]),
    "megabytes before it": other.repeat(40_000) + text,
    "a line of JSON before it": `{"board": "vim3"}\n${text}`,
    "Inspect before it": inspectText(sampleNight) + text,
    "other writers between its lines": text.replace(/^(\[.*?\]).*\n/gm, "$&$1 00007:00008>   koid            : 99\n"),
    "stamps that noise has moved far ahead or back": logText(
      lines.toSpliced(50, 0, { time: 9000n * S, text: "hello" }).toSpliced(34, 0, { time: 2n * S, text: "hello" }),
    ),
    "half a line before each": text.replace(/^\[.*?\]/gm, "$& 00007:00008> dhcp: rene$&"),
    "the console's list": logText([
      { time: S, text: "Wake events:" },
      ...block(signaled(9, 0n, { signal_count: 0 })).map((text) => ({ time: S, text })),
      ...lines,
    ]),
  }),
)("reads the same with %s", (_, content) => expect(readAll(content)).toEqual({ reports: clean, notices: [] }));

test("reads the same however its bytes arrive", () => {
  const encodings = fc.constantFrom("utf8", "utf16le");
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }),
    encodings,
    (sizes, encoding) => {
      const bytes = Buffer.from(text.replaceAll("\n", "\r\n"), encoding);
      const [live, stream] = [[], new LogStream(expect.unreachable, (report) => live.push(report))];
      for (let at = 0, turn = 0; at < bytes.length;)
        stream.write(bytes.subarray(at, (at += sizes[turn++ % sizes.length])));
      expect([[...stream.end()], live]).toEqual([clean, clean]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("the governor's lines name the drivers", () => {
  const { reports } = readAll(log(sampleNight, STAMPED.ffx, { hasNames: true }));
  expect(reports.slice(0, 2).map(({ entries }) => entries[0].label)).toEqual(["pmic-rtc", "wifi"]);
});

test.each([
  ["last ack", "", 'it has no "last ack" line'],
  ["signal count", "  signal count    : 1\ufffd", 'its "signal count" in line 27'],
  ["signal count", "  signal count    : 4294967296", 'its "signal count" in line 27'],
  ["last ack", `  last ack        : ${NEVER + 1n}`, 'its "last ack" in line 30'],
  ["extra", "", 'it ends before its "extra" line'],
])("a block whose %s is %j is skipped, and its suspend has no sure cause", (label, damage, cause) => {
  const at = lines.findIndex(({ text }, at) => at > 17 && text.includes(label));
  const { reports, notices } = readAll(logText(lines.with(at, { ...lines[at], text: damage })));
  expect(notices).toEqual([expect.stringMatching(/^input: line 24: skipped a wake source's block/)]);
  expect(notices[0]).toContain(cause);
  expect(listed(reports)).toEqual(truth.with(1, ["woken", []]));
  expect(explainReports(reports)[1].outcome).toBe("unknown");
  expect(checkReports(reports)).toEqual([]);
});

test("no stretch that is lost, at the start, the middle or the end, gives an entry that never was", () => {
  const real = new Set(sampleNight.flatMap(({ entries }) => entries.map((entry) => Object.values(entry).join())));
  const place = fc.nat(lines.length);
  const property = fc.property(place, fc.nat(40), fc.nat(text.length), (from, count, end) => {
    const content = logText(lines.toSpliced(from, count));
    for (const part of [content, text.slice(0, Math.max(end, 600)), text.slice(Math.min(end, text.length - 900))]) {
      const entries = readAll(part).reports.flatMap((report) => report.entries);
      expect(entries.filter((entry) => !real.has(Object.values(entry).join()))).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 60) });
});

test("a reboot is seen even where the next boot's first suspend comes later", () => {
  const later = night([{ source: 0, sleep: S, ack: MS, awake: S }], 9000n * S);
  const { reports } = readAll(logText([...lines, { time: 0n, text: "welcome to Zircon" }, ...logLines(later)]));
  expect(reports.map(({ rebooted }) => rebooted).lastIndexOf(true)).toBe(10);
});

test("an attempt in which a CPU would not stop is a notice", () => {
  const failed = [lines[0], lines[1], { ...lines[1], text: "Aborting suspend and resuming non-boot CPUs..." }];
  expect(readAll(logText([...failed, ...lines]))).toEqual({
    reports: clean,
    notices: [expect.stringMatching(/line 3: a CPU would not stop/)],
  });
});

test.each([
  other,
  "booting\nready\n",
  gzipSync(other),
  `${other}${logText(block(signaled(1, 0n)).map((text) => ({ time: S, text })))}`,
])("a log with no suspend is refused, with what to record (%#)", (content) =>
  expect(() => readReports(content)).toThrow(/Wake events triggered.*ffx log/),
);

test("a log in JSON is refused as that", () => {
  expect(() => readReports('{"data_source":"Logs","moniker":"klog"}\n'.repeat(2))).toThrow("no --machine");
});
