// The scenario language, version 1.
import { z } from "zod";
import { constantGroups } from "../../abi/constant-groups";
import type { KernelOptions } from "../../kernel/kernel";
import { type ProfileName, profiles } from "../../kernel/profile";
import type { SourceOptions } from "../../syscalls/client/source";
import { quote } from "../text/printable";
import { duration, durationOrForever } from "./duration";
import { rawKinds } from "./raw/schema";
import { DEADLINE, type ReportFault, type Scenario, type Step, type TimedAction } from "./scenario";
import { choose, custom, fields, flag, list, optional, refuser, shown, wholeNumber, word } from "./values";

export const MAX_ACTIONS = 10_000_000;
const MAX_SOURCES = 100_000;
const uint32 = wholeNumber(0, 2 ** 32 - 1);
const times = wholeNumber(1, MAX_ACTIONS);

const kernel: z.ZodType<KernelOptions> = fields(
  optional({
    profile: word("profile", Object.keys(profiles) as ProfileName[]),
    syscall_latency: duration,
    enter_latency: duration,
    resume_latency: duration,
  }),
).transform((given) => ({
  profile: given.profile,
  syscallLatency: given.syscall_latency,
  enterLatency: given.enter_latency,
  resumeLatency: given.resume_latency,
}));

const source = fields(optional({ irq: uint32, level: flag, virtual: flag })).transform(
  ({ irq, level, virtual }, context): SourceOptions => {
    if (irq !== undefined && !virtual) return { irq, level };
    if (irq === undefined && virtual && !level) return { virtual };
    return refuser(context)("a source is either { irq: N }, perhaps with level: true, or { virtual: true }");
  },
);

export const sources: z.ZodType<Map<string, SourceOptions>> = custom((value, refuse) => {
  if (value === null || value === undefined) return new Map<string, unknown>();
  if (!(value instanceof Map)) return refuse(`expected a mapping from names to sources, found ${shown(value)}`);
  return value.size <= MAX_SOURCES ? value : refuse(`too large: more than ${MAX_SOURCES} sources`);
})
  .pipe(z.map(z.string(), source))
  .transform((declared, context) => {
    const refuse = refuser(context);
    const takenBy = new Map<string | number, string>();
    for (const [name, options] of declared) {
      if (name.toLowerCase() === DEADLINE) return refuse(`the name ${quote(name)} is reserved for the timer`, name);
      for (const key of "irq" in options ? [name.toLowerCase(), options.irq] : [name.toLowerCase()]) {
        const other = takenBy.get(key);
        const what = typeof key === "number" ? `irq ${key}` : "this name, but for letter case,";
        if (other !== undefined) return refuse(`${what} already belongs to ${quote(other)}`, name);
        takenBy.set(key, name);
      }
    }
    return declared;
  });

const fault = fields({
  copy: wholeNumber(1, 3).optional(),
  in: word("part of a report", ["entries", "actual", "header"]).optional(),
  byte: uint32.default(0),
}).transform(({ copy, in: part, byte }, context): ReportFault => {
  if (copy !== undefined && !part) return { copy, byte };
  return part && copy === undefined ? { in: part, byte } : refuser(context)("a fault needs either copy or in");
});

const placement = custom((value, refuse) =>
  typeof value === "string" ? value : refuse(`expected text such as irq45@suspend1:resuming, found ${shown(value)}`),
);

/** The whole file. Steps name sources, so it depends on those that the file declares. */
export function scenarioSchema(
  declared: Scenario["sources"],
  file: unknown,
): z.ZodType<Pick<Scenario, "kernel" | "hardware" | "steps" | "placement" | "earlier">> {
  const names = [...declared.keys()];
  const name = word("source", names);
  const line = name.refine((given) => "irq" in (declared.get(given) ?? { irq: 0 }), "a virtual source has no line");
  const lineActions = { trigger: line, assert: line, release: line };
  const actions = { ...lineActions, trigger: name, ack: name, destroy: name };

  const timed = (timeKey: "at" | "after", allowed: typeof lineActions): z.ZodType<TimedAction[]> =>
    list(
      fields({
        [timeKey]: duration,
        every: duration.optional(),
        times: times.optional(),
        ...optional(allowed),
      }).transform((given, context): TimedAction => {
        const refuse = refuser(context);
        const { [timeKey]: time, every, times = 1, ...rest } = given as typeof given & Record<typeof timeKey, bigint>;
        if ((every === undefined) !== (given.times === undefined)) return refuse("every and times go together");
        const action = choose(rest, Object.keys(allowed), refuse) as TimedAction["action"];
        return { action, time, every: every ?? 0n, times };
      }),
    );

  const sourceSet = z.preprocess(
    (value) => (typeof value === "string" ? [value] : value),
    list(word("source", [...names, DEADLINE])),
  );
  const statuses = constantGroups.status.members.map((status) => status.name);
  const outcome = { woke: sourceSet, blocked: sourceSet, earlier: sourceSet, pending: sourceSet, unreported: uint32 };

  const suspend = fields({
    ...optional({ for: durationOrForever, until: durationOrForever, capacity: uint32, fault }),
    options: list(word("option", ["discard", "report_only"])).default([]),
    during: timed("after", actions).default([]),
    expect: fields(optional({ ...outcome, status: word("status", statuses) })).optional(),
  });

  const kinds = {
    ...actions,
    ...rawKinds(names, file),
    wait: duration,
    suspend,
    drain: fields(optional({ capacity: uint32, expect: fields(optional(outcome)) })),
    repeat: fields({ times, steps: z.lazy(() => steps) }),
  };
  const steps: z.ZodType<Step[]> = list(
    z.preprocess(
      (value) => (typeof value === "string" ? new Map([[value, null]]) : value),
      fields(optional(kinds)).transform((given, context): Step => choose(given, Object.keys(kinds), refuser(context))),
    ),
  );

  return fields({
    version: z.unknown(),
    kernel: kernel.default({}),
    sources: z.unknown().optional(),
    hardware: timed("at", lineActions).default([]),
    steps: steps.default([]),
    placement: placement.optional(),
    earlier: list(fields({ times: times.default(1), kernel: kernel.default({}), steps })).default([]),
  });
}
