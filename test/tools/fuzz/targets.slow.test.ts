// Correct kernels that make other choices than ours raise no alarm, and those that depart from the profile do.
import { describe, expect, test } from "vitest";
import { describeFailure } from "../../../tools/fuzz/describe";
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
