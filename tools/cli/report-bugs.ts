// Describes what a campaign has found, and saves the replays in the current folder.
import type { CampaignOptions } from "../fuzz/campaign";
import { count, describeFailure, headline } from "../fuzz/describe";
import { describeRule } from "../fuzz/oracle/broken-rule";
import { toReplay } from "../fuzz/replay-file";
import type { Bug } from "../fuzz/tally";
import { MAX_SCENARIO_BYTES } from "../scenario/load";
import { saveAsNew, shellWord } from "./replay";

function save(bug: Bug, stem: string, comment: string, target?: string): string[] {
  const command = (file: string): string =>
    `zircon-wake run ${file}${target === undefined ? "" : ` --target ${shellWord(target)}`}`;
  const textFor = (file: string): string => toReplay(bug, `${comment}\nTo replay:\n  ${command(file)}`);
  const text = textFor(`${stem}.yaml`);
  // The name may yet grow a little.
  if (Buffer.byteLength(text) + 20 > MAX_SCENARIO_BYTES) return ["No replay was saved: they do not fit in a scenario."];
  try {
    const file = saveAsNew(stem, textFor);
    return [`Saved as ${file}. To replay: ${command(file)}`];
  } catch (error) {
    return [`Not saved (${(error as Error).message}). This is the scenario:`, "", text];
  }
}

function describeRecurrence({ replay, earlier }: Bug): string[] {
  if (replay === "untried")
    return ["The campaign was interrupted before this could be tried again, so no replay was saved."];
  const alone = "The failure does not recur by itself in a new process";
  if (replay === "passes") return [`${alone}, nor after the programs that came before it. No replay was saved.`];
  if (earlier.length === 0) return [];
  const programs = earlier.length === 1 ? "1 earlier program" : `${count(earlier.length)} earlier programs`;
  return [`${alone}. It needs ${programs}, so the target keeps state that a reset or a new kernel should clear.`];
}

export function reportBug(bug: Bug, { profile, seed }: CampaignOptions, target?: string): string[] {
  const { finding, run, rule, replay } = bug;
  const title = `${headline(finding, profile)} (seed ${seed}, run ${run + 1})`;
  const stem = `fuzz-${profile}-seed${seed}-run${run + 1}${finding.deviation ? `-${finding.deviation}` : ""}`;
  return [
    "",
    `${title}:`,
    describeRule(rule),
    "",
    ...describeFailure(bug),
    "",
    ...describeRecurrence(bug),
    ...(replay === "confirmed" ? save(bug, stem, `${title}:\n${describeRule(rule)}`, target) : []),
  ];
}
