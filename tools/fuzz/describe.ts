// What a campaign has to say, as text.
import { statusName } from "../../abi/constant-groups";
import { printable } from "../text/printable";
import type { SyscallName } from "../../abi/syscall-table";
import { Encoder } from "../programs/encode";
import { type Program, type Step, SYSCALL_NAMES, withNested } from "../programs/program";
import { describeDifferences, type Finding } from "../programs/judge";
import type { Sweeps } from "./generate/sweeps";
import type { Exclusions } from "./oracle/plan";

export const count = (value: number): string => value.toLocaleString("en-US");

function inline(value: unknown, outermost = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item)).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  const pairs = Object.entries(value).flatMap(([key, inner]) =>
    inner === undefined ? [] : `${key}: ${inline(inner)}`,
  );
  return outermost ? pairs.join(", ") : `{ ${pairs.join(", ")} }`;
}

/** A step on one line, in the words of its scenario. */
function describeStep(step: Step): string {
  const encoded = new Encoder(true).step(step);
  if (step.kind !== "call") return `${step.kind} ${inline(encoded[step.kind], true)}`;
  const {
    name,
    args = {},
    buffers = {},
    as,
    thread,
    after,
    repeat,
  } = encoded.call as Record<string, object | undefined>;
  // Bits that have no name are easier to see in hexadecimal.
  if ("options" in args && /^\d{2,}$/.test(String(args.options)))
    Object.assign(args, { options: `0x${BigInt(String(args.options)).toString(16)}` });
  const notes = inline({ ...buffers, as, thread, after, repeat }, true);
  return `${inline(name)}(${inline(args, true)})${notes && `  ${notes}`}`;
}

export function headline({ deviation }: Finding, profile: string): string {
  if (!deviation) return "The target breaks a rule";
  return `The target differs from the ${profile} profile, not from the RFC, in the ${deviation} of its entries`;
}

/** The steps, with expected beside actual under the one that failed. */
export function describeFailure({ program, finding }: { program: Program; finding: Finding }): string[] {
  return program.steps.flatMap((outer, index) =>
    withNested(outer).flatMap((step, position) => {
      const race = outer.kind === "call" ? outer.between?.[position - 1] : undefined;
      const label = race ? `      after entry ${race.entry}: ` : `${String(index + 1).padStart(3)}. `;
      const details = step === finding.step ? describeDifferences(finding).map((line) => `       ${line}`) : [];
      return [printable(label + describeStep(step)), ...details];
    }),
  );
}

export interface Coverage {
  /** How often each call came to each status, or to something that a word names. */
  reached: ReadonlyMap<SyscallName, ReadonlyMap<number | string, number>>;
  exclusions: Exclusions;
  swept: Record<keyof Sweeps, number>;
  schedule: { sweeps: Sweeps };
}

/** The calls made and the statuses reached, and how far the sweeps got. */
export function describeCampaign({ reached, exclusions, swept, schedule }: Coverage): string[] {
  const rows = SYSCALL_NAMES.filter((name) => !exclusions.missing.includes(name)).map((name) => {
    const tally = [...(reached.get(name) ?? [])];
    const statuses = tally.flatMap(([key]) => (typeof key === "number" ? key : [])).sort((a, b) => b - a);
    const others = tally.flatMap(([key]) => (typeof key === "string" && key !== "returned" ? key : [])).sort();
    const names = statuses.map((status) => statusName(status).replace(/^ZX_(ERR_)?/, ""));
    return [name, count(tally.reduce((sum, [, calls]) => sum + calls, 0)), [...names, ...others].join(" ")] as const;
  });
  const progress = Object.entries(schedule.sweeps).map(
    ([sweep, cases]) => `${sweep} ${count(swept[sweep as keyof typeof swept])} of ${count(cases.length)}`,
  );
  const skipped = exclusions.missing.join(", ");
  return [
    ...[["syscall", "calls", "statuses reached"] as const, ...rows].map(([name, calls, statuses]) =>
      `${name.padEnd(24)}${calls.padStart(11)}  ${statuses}`.trimEnd(),
    ),
    "",
    ...(skipped ? [`Skipped, because the target lacks them: ${skipped}`] : []),
    `Swept: ${progress.join(", ")}`,
  ];
}
