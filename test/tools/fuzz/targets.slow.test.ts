// Correct kernels that make other choices than ours raise no alarm, and those that depart from the profile do.
import { describe, expect, test } from "vitest";
import { ZX_INTERRUPT_WAKE_VECTOR, ZX_SYSTEM_SUSPEND_OPTION_DISCARD } from "../../../abi/constants";
import { describeFailure } from "../../../tools/fuzz/describe";
import { blindSuspend, createInterrupt, grants, SECOND, suspend, wait } from "../../../tools/fuzz/generate/steps";
import { defaultSettings } from "../../../tools/fuzz/generate/sweeps";
import { predict, STRICT } from "../../../tools/fuzz/oracle/plan";
import { campaignOn } from "./in-process";
import { departing, disguised, sluggish } from "./wrappers";

describe.each(["rfc", "zircon"])("no false alarm on the %s profile", (profile) => {
  test.each([
    ["other handles, koids and addresses, and late returns", disguised()],
    ["threads that run as late as they may", sluggish()],
  ])("with %s", async (_, target) => {
    const campaign = await campaignOn(target, { profile, runs: 500 });
    expect(campaign.bugs.flatMap(describeFailure)).toEqual([]);
    expect(campaign.calls).toBeGreaterThan(5000);
  });
});

test.each([
  "faultLosesEntries",
  "spentEntriesLinger",
  "discardsBeforeRefusing",
  "sourceOutlivesDestroy",
  "countsEveryPhysicalInterrupt",
  "acceptsDeep",
  "reportsMonotonicTimestamp",
])("the departure %s breaks a rule of the rfc profile", async (departure) => {
  const { bugs } = await campaignOn(departing({ [departure]: true }), { runs: 3000 });
  expect(bugs.filter(({ finding }) => !finding.deviation)).toHaveLength(1);
});

test("a suspend during another is predicted only while the program's own thread is in the first", () => {
  const discard = blindSuspend(ZX_SYSTEM_SUSPEND_OPTION_DISCARD);
  const first = suspend(SECOND, 2);
  const keeps = (...steps) => {
    const setUp = [
      ...grants(),
      createInterrupt("line", 3, ZX_INTERRUPT_WAKE_VECTOR),
      { kind: "irq", vector: 3, after: 5000n },
    ];
    const program = predict({ settings: defaultSettings("zircon"), steps: [...setUp, ...steps] }, STRICT);
    return program.steps.some(({ args }) => args === discard.args);
  };
  expect(keeps({ ...discard, after: 100_000n }, first)).toBe(true);
  expect(keeps({ ...first, thread: true }, wait(100_000n), discard)).toBe(false);
  const refused = suspend(SECOND, 2, 1n << 40n);
  expect(keeps({ ...first, thread: true }, { ...discard, after: 100_500n }, wait(100_000n), refused)).toBe(false);
});
