import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { formatReports, readReports } from "../../../tools/reports";
import { root } from "../../support/cli";
import { acked, left, NEVER, raw, REPORTED, S, SIGNALED, signaled } from "./samples";

/** The events of a trace, read from the format's description. Every size must add up. */
function eventsOf(trace: Uint8Array) {
  const bytes = Buffer.from(trace);
  const [strings, objects, events] = [new Map(), new Map(), []];
  let at = 8;
  const word = () => bytes.readBigUInt64LE((at += 8) - 8);
  const bits = (value, low, high) => Number(BigInt.asUintN(high - low + 1, value >> BigInt(low)));
  function inline(length) {
    const text = bytes.toString("utf8", at, at + length);
    at += Math.ceil(length / 8) * 8;
    return text;
  }
  const string = (ref) => (ref & 0x8000 ? inline(ref - 0x8000) : (strings.get(ref) ?? ""));
  function argument() {
    const head = word();
    const values = {
      2: () => bits(head, 32, 63),
      3: () => BigInt.asIntN(64, word()),
      4: word,
      6: () => string(bits(head, 32, 47)),
      8: word,
      9: () => bits(head, 32, 32) === 1,
    };
    return [string(bits(head, 16, 31)), values[bits(head, 0, 3)]()];
  }
  const argumentList = (length) => Object.fromEntries(Array.from({ length }, argument));
  expect(bytes.readBigUInt64LE(0)).toBe(0x0016547846040010n);
  while (at < bytes.length) {
    const head = word();
    const [type, end] = [bits(head, 0, 3), at + 8 * (bits(head, 4, 15) - 1)];
    if (type === 1) expect(word()).toBe(1_000_000_000n);
    if (type === 2) strings.set(bits(head, 16, 30), inline(bits(head, 32, 46)));
    if (type === 7) objects.set(`${bits(head, 16, 23)} ${word()}`, string(bits(head, 24, 39)));
    if (type === 7) argumentList(bits(head, 40, 43));
    if (type === 4) {
      const [time, boot, track] = [word(), objects.get(`1 ${word()}`), objects.get(`2 ${word()}`)];
      expect(string(bits(head, 32, 47))).toBe("power");
      const [name, args] = [string(bits(head, 48, 63)), argumentList(bits(head, 20, 23))];
      events.push({
        boot,
        track,
        name,
        time,
        args,
        end: { 0: () => "instant", 2: () => "open", 4: word }[bits(head, 16, 19)](),
      });
    }
    expect(at).toBe(end);
  }
  return events;
}

const trace = (reports) => eventsOf(formatReports(reports, "fxt"));
const spans = (reports) =>
  trace(reports).flatMap(({ track, time, end }) => (track === "suspends" ? [] : [`${track} ${time}-${end}`]));

test("the trace that Perfetto's trace processor accepted is still what is written", () => {
  const [capture, golden] = ["zxwake", "fxt"].map((type) => readFileSync(`${root}/fixtures/reports/evening.${type}`));
  expect(Buffer.from(formatReports(readReports(capture), "fxt"))).toEqual(golden);
});

test("a report gives the driver's events", () => {
  const entries = [signaled(1, 150n, { koid: 2n ** 64n - 1n, name: "é" }), acked(2, 10n, 20n, { name: "" })];
  const header = { report_time: 200n, suspend_start_time: 100n, total_wake_sources: 8 };
  const source = (entry, signaled_during_suspend) => ({
    ...{ name: "generic-suspend:wake-source", time: 200n, end: "instant" },
    args: { ...entry, suspend_start_time: 100n, signaled_during_suspend },
  });
  expect(trace([raw(100n, 200n, entries)]).slice(0, 4)).toMatchObject([
    { name: "generic-suspend:suspend", time: 100n, end: 200n },
    { name: "generic-suspend:wake-report", args: { ...header, unreported_wake_report_entries: 0, entry_count: 2 } },
    source(entries[0], true),
    source(entries[1], false),
  ]);
});

test("a span runs from signal to ack, once for each entry, and stays open without one", () => {
  const reports = [
    raw(NEVER, 100n, [signaled(1, 10n), signaled(2, 20n, { last_signal_time: 25n, signal_count: 2 })]),
    raw(NEVER, 200n, [
      signaled(1, 10n, { flags: SIGNALED | REPORTED }),
      signaled(2, 20n, { last_signal_time: 25n, last_ack_time: 150n, signal_count: 2 }),
      acked(3, 110n, 190n, { last_signal_time: 180n, signal_count: 7 }),
    ]),
  ];
  expect(spans(reports)).toEqual([
    "IRQ 1 (koid 1001) 10-open",
    "IRQ 2 (koid 1002) 20-150",
    "IRQ 2 (koid 1002) 150-open",
    "IRQ 3 (koid 1003) 110-instant",
    "IRQ 3 (koid 1003) 180-190",
  ]);
});

test("past 16 open spans on a track, each ends at the last report that shows it signaled", () => {
  const wakes = (length) =>
    Array.from({ length }, (_, at) => BigInt(10 * at)).map((t) => raw(t, t + 5n, [signaled(1, t + 1n)]));
  expect(spans(wakes(16))[0]).toMatch(/ 1-open$/);
  expect(spans(wakes(17))[0]).toMatch(/ 1-5$/);
});

test("each boot is a process, and times outside the timeline are only arguments", () => {
  const events = trace([raw(100n, 200n, [signaled(1, 150n)]), raw(-5n, 50n, [signaled(1, -9n)])]);
  expect(events.map(({ boot, time }) => `${boot} ${time}`)).toEqual([
    ...["boot 1 100", "boot 1 200", "boot 1 200", "boot 1 150"],
    ...["boot 2 50", "boot 2 50"],
  ]);
});

test("in a drain, only what fired between the start and the report was signaled during the suspend", () => {
  const twice = (first, last) => ({ last_signal_time: last, last_ack_time: first + 1n, signal_count: 2 });
  const drained = [
    acked(1, 10n, 20n),
    signaled(2, 2n * S),
    signaled(3, 2n * S + 5n, twice(2n * S + 5n, 4n * S)),
    signaled(4, 10n, twice(10n, 4n * S)),
    signaled(5, 4n * S),
  ];
  const events = trace([raw(S, 3n * S, [], left(4)), raw(NEVER, 5n * S, drained), raw(NEVER, 6n * S, drained)]);
  expect(events.map(({ args }) => args.signaled_during_suspend).filter((value) => value !== undefined)).toEqual([
    ...[false, true, true, false, false],
    ...Array(5).fill(false),
  ]);
});

test("a suspend in doubt says so", () => {
  const [suspend] = trace([raw(0n, 2n * S, [signaled(1, S), signaled(2, S)])]);
  expect(suspend.args).toEqual({ certain: false, answer: expect.stringMatching(/^woken by IRQ 1 .* or IRQ 2 /) });
});

test("estimates, labels and odd names read back", () => {
  const odd = { name: "a", name_hex: "610078".padEnd(64, "0") };
  const { header } = decodeReport(raw(S, 3n * S, []));
  const entries = [{ label: "modem" }, odd, { ...odd, label: "ü" }].map((more, at) => signaled(at, 2n * S, more));
  const reports = [
    { header, entries, estimated: ["report_time", "suspend_start_time"], logged: "woken" },
    { header: { ...header, suspend_start_time: 4n * S, report_time: 5n * S }, entries: [], rebooted: true },
  ];
  expect([...readReports(formatReports(reports, "fxt"))]).toEqual(reports);
});
