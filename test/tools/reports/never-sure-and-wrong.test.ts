// Holds the answers that are made from the bytes alone against what the kernel knows to have happened.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { explainReports, formatReports } from "../../../tools/reports";
import { boot, busyBoot, live } from "./kernel-runs";

const numRuns = Number(process.env.RUNS ?? 150);
const koids = (sources) => sources.map(({ koid }) => koid).sort();

/** Checks each answer, and returns them all. */
function answersFor(life, profile) {
  const { reports, truths } = live(life, profile);
  const answers = explainReports(reports);
  expect(answers).toHaveLength(truths.length);
  answers.forEach(({ outcome, culprits, certain, suspects, text }, at) => {
    const truth = truths[at];
    // The kernel looks at the deadline first. A source that was signaled then would have blocked as well.
    const isBoth = truth.outcome === "expired" && outcome === "blocked";
    const isRight = outcome === truth.outcome && String(koids(culprits)) === String(koids(truth.culprits));
    const named = koids(suspects);
    const isOwnedUp =
      /probably| or |unknown/.test(text) &&
      (truth.culprits.every(({ koid }) => named.includes(koid)) || /unreported|unknown|taken the cause/.test(text));
    if (isBoth || (certain ? isRight : isOwnedUp)) return;
    const truly = `${truth.outcome} by ${koids(truth.culprits)} at ${truth.wokenAt}`;
    expect.fail(`suspend ${at + 1} was ${truly}, but certain is ${certain}:\n${formatReports(reports, "text")}`);
  });
  return answers;
}

/**
 * Leaves out what erases the evidence: a destroyed source, a fault, and a race with the report. The clock moves on after
 * each suspend begins, as a real one does, or a signal just after a refusal would look like its cause.
 */
const withNoLoss = boot.map((life) => {
  const isKept = ({ kind }) => kind !== "destroy" && kind !== "replace";
  const steps = life.steps.filter(isKept).flatMap((step) => {
    if (!step.during) return [step];
    const during = step.during.filter(([, event]) => isKept(event)).map(([after, event]) => [after || 1n, event]);
    return [{ ...step, during, races: [], fault: undefined, missed: false }, 1n];
  });
  return { ...life, steps, latencies: { ...life.latencies, resumeLatency: life.latencies.resumeLatency || 1n } };
});

describe.each(["rfc", "zircon"])("in the %s profile", (profile) => {
  test("no certain answer about a busy device is wrong, and at least 88% are certain", () => {
    const answers = [];
    fc.assert(
      fc.property(fc.noBias(busyBoot), (life) => void answers.push(...answersFor(life, profile))),
      { seed: 272, numRuns },
    );
    const certain = answers.filter((answer) => answer.certain);
    expect(certain.length / answers.length).toBeGreaterThanOrEqual(0.88);
    expect(certain.length).toBeLessThan(answers.length);
    expect(new Set(certain.map(({ outcome }) => outcome))).toEqual(new Set(["woken", "blocked"]));
  });

  test("nor is one wrong with ties, other threads, level and virtual sources, discards and tiny latencies", () => {
    fc.assert(
      fc.property(withNoLoss, (life) => void answersFor(life, profile)),
      { seed: 272, numRuns },
    );
  });
});
