// The RFC's promises in every race, judged from the reports alone, with no oracle.
import { expect, test } from "vitest";
import * as ours from "../../../index";
import { allRaces, raceSteps } from "../../../tools/fuzz/generate/races";
import { defaultSettings } from "../../../tools/fuzz/generate/sweeps";
import { predict, STRICT } from "../../../tools/fuzz/oracle/plan";
import { Player } from "../../../tools/programs/player";
import { reportOf } from "../../../tools/programs/report-of";

/** Plays a race, and returns its reports and the number of signals that each source got. */
function play(race) {
  const kernel = new ours.Kernel();
  const signals = new Map();
  const signal = (name) => signals.set(name, (signals.get(name) ?? 0) + 1);
  const raiseIrq = kernel.raiseIrq.bind(kernel);
  kernel.raiseIrq = (vector) => (signal(`irq${vector - 31}`), raiseIrq(vector));
  const reports = [];
  const player = new Player(ours, kernel, kernel.createProcess(), (call, seen, arena) => {
    if (call.name === "zx_interrupt_trigger") signal(call.args.handle.name);
    if (call.name === "zx_system_suspend_enter") reports.push(reportOf(call, seen, arena));
  });
  for (const step of raceSteps(race)) player.play(step);
  return { reports, signals: [...signals].map(([name, count]) => [player.koidOf(name), count]) };
}

test("no wake is lost, none is twice in a report, and a drain through any buffer reaches them all", () => {
  for (const race of allRaces()) {
    const { reports, signals } = play(race);
    const fail = (problem) => expect.fail(`${problem} in ${JSON.stringify(race)}`);
    if (reports.some(({ entries }) => new Set(entries.map(({ koid }) => koid)).size < entries.length)) fail("a repeat");
    const entries = reports.flatMap((report) => report.entries);
    for (const [koid, sent] of signals) {
      // A later report of the same entry includes the count of an earlier one.
      const own = entries.filter((entry) => entry.koid === koid);
      const counts = new Map(own.map((entry) => [entry.initial_signal_time, entry.signal_count]));
      const reported = [...counts.values()].reduce((sum, count) => sum + count, 0);
      if (reported !== sent) fail(`${reported} of ${sent} signals were reported`);
    }
  }
});

test("the races are every placement of a signal, and perhaps its ack, for three sources", () => {
  const places = 6;
  const histories = places + (places * (places + 1)) / 2;
  const three = allRaces().filter((race) => race.histories.length === 3);
  expect(new Set(three.map((race) => JSON.stringify(race.histories))).size).toBe(histories ** 3);
});

test("the oracle leaves out no signal, ack or suspend of a race", () => {
  const upToDrain = (steps) => steps.findIndex(({ kind }) => kind === "wait");
  for (const race of allRaces().filter((_, index) => index % 7 === 0)) {
    const steps = raceSteps(race);
    const kept = predict({ settings: defaultSettings("rfc"), steps }, STRICT).steps;
    if (upToDrain(kept) !== upToDrain(steps)) expect.fail(JSON.stringify(race));
  }
});
