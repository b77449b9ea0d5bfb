// Cuts programs down to what one thread of a user process can run on a live machine, where it commands neither time nor
// lines, and other wake sources exist. The oracle then predicts what is left.
import { createHash } from "node:crypto";
import * as zx from "../../../abi/constants";
import { MAX_BUFFER, portableLines, type PortableStep } from "../../programs/portable/file";
import {
  type Call,
  handleOutput,
  handlesUsedBy,
  type Operand,
  pointersOf,
  type Profile,
  returnsStatus,
  type Step,
} from "../../programs/program";
import { describeRule, ruleOf } from "../oracle/broken-rule";
import type { Invocation } from "../oracle/invocation";
import { Plan, STRICT } from "../oracle/plan";
import type { Schedule } from "../schedule";
import { SECOND } from "./steps";
import { defaultSettings } from "./sweeps";

/** Some 146 years after boot. */
const NEVER = 1n << 62n;

const isFuture = (time: Operand = 0n): boolean => (typeof time === "bigint" ? time : time.offset) > 0n;

/** Each deadline is made one that has passed, or for a timer one that never comes. So no call blocks or suspends. */
function timeless({ name, args }: Call): Call["args"] {
  const past = (time: Operand = 0n): bigint => (typeof time === "bigint" && time <= 0n ? time : 0n);
  if (name === "zx_system_suspend_enter") return { ...args, resume_deadline: past(args.resume_deadline) };
  if (name !== "zx_timer_set") return "deadline" in args ? { ...args, deadline: past(args.deadline) } : args;
  // With more slack, a kernel might fire even this timer early.
  const slack = typeof args.slack === "bigint" && args.slack <= SECOND ? args.slack : SECOND;
  return { ...args, deadline: isFuture(args.deadline) ? NEVER : past(args.deadline), slack };
}

/** The runner can guard the end of a buffer only, and other stray pointers may be good on some machine. */
const hasPortablePointers = ({ name, args, buffers }: Call): boolean =>
  pointersOf(name).every((arg) => {
    const pointer = args[arg.name] ?? 0n;
    if (typeof pointer === "bigint") return pointer < MAX_BUFFER || pointer >= 0xffff_8000_0000_0000n;
    const size = buffers[pointer.name]?.size ?? 0;
    return size <= MAX_BUFFER && pointer.offset >= 0n && pointer.offset <= size;
  });

function onOneThread(step: Step): Step[] {
  if (step.kind === "grant") return [step];
  // Only the test of a port's limit repeats a call, and Zircon ends a process that reaches it.
  if (step.kind !== "call" || step.repeat || !returnsStatus(step) || !hasPortablePointers(step)) return [];
  const { name, buffers, reads, as } = step;
  return [{ kind: "call", name, args: timeless(step), buffers, reads, as }];
}

/** Leaves out the grants. Virtual interrupts stop being wake sources, and other calls that need a resource drop out. */
const withoutResources = (steps: Step[]): Step[] =>
  steps.flatMap((step) => {
    if (step.kind !== "call") return [];
    const { options } = step.args;
    const isVirtual = typeof options === "bigint" && (options & BigInt(zx.ZX_INTERRUPT_VIRTUAL)) !== 0n;
    if (step.name !== "zx_interrupt_create" || !isVirtual) return [step];
    return [{ ...step, args: { ...step.args, resource: 0n, options: options & ~BigInt(zx.ZX_INTERRUPT_WAKE_VECTOR) } }];
  });

/** Stands for what suspends and wake sources share. No handle can have this name. */
const WAKE_LIST = " ";

/** The handles that a step makes or uses. */
function subjectsOf(step: Step): string[] {
  if (step.kind !== "call") return step.kind === "grant" ? [step.as] : [];
  const { name, args, as } = step;
  const wakes = name === "zx_system_suspend_enter" || (name === "zx_interrupt_create" && args.resource !== 0n);
  return [...handlesUsedBy(step), ...(as ? [as] : []), ...(wakes ? [WAKE_LIST] : [])];
}

/** Splits steps into groups that share no handle. A kernel that lacks one call, or gets it wrong, still runs the rest. */
function independentParts(steps: Step[]): Step[][] {
  let parts: { subjects: string[]; members: Step[] }[] = [];
  for (const step of steps) {
    const subjects = subjectsOf(step);
    const joined = parts.filter((part) => part.subjects.some((subject) => subjects.includes(subject)));
    const merged = {
      subjects: [...new Set([...subjects, ...joined.flatMap((part) => part.subjects)])],
      members: [step, ...joined.flatMap((part) => part.members)],
    };
    parts = [...parts.filter((part) => !joined.includes(part)), merged];
  }
  return parts.map(({ members }) => steps.filter((step) => members.includes(step)));
}

/** Whether the status could depend on what else the machine has: vectors, ranges, wake sources or info topics. */
function dependsOnMachine(call: Invocation): boolean {
  const { step, refusal, objections } = call;
  const passedChecks = !refusal || refusal.rule === "vector-in-use";
  if (step.name === "zx_interrupt_create") {
    const isPhysical = (call.narrow("options") & zx.ZX_INTERRUPT_VIRTUAL) === 0;
    return isPhysical && (passedChecks || refusal.rule === "interrupt-options");
  }
  if (step.name === "zx_resource_create") {
    const isShared = call.narrow("options") === zx.ZX_RSRC_KIND_SYSTEM;
    return (passedChecks && !isShared) || refusal?.status === zx.ZX_ERR_NOT_FOUND;
  }
  return refusal ? refusal.rule === "unknown-topic" : objections.some(({ rule }) => rule === "unused-slots");
}

/** Zircon raises an exception in a process to which it cannot copy a new handle. */
const losesHandle = ({ step, refusal }: Invocation): boolean =>
  refusal?.rule === "fault" && refusal.argument === handleOutput(step.name)?.name;

/** Drops steps until the status of each one that is left is the same on every machine. */
function predictPortable(steps: Step[], profile: Profile): PortableStep[] {
  const plan = new Plan(defaultSettings(profile), STRICT);
  plan.add(...steps);
  const { invocations, outcomes } = plan.model;
  const blocks = (call: Call): boolean => typeof outcomes.get(call)?.result !== "bigint";
  const unfit = [...invocations.values()].find(
    (call) => blocks(call.step) || losesHandle(call) || dependsOnMachine(call),
  );
  if (unfit) {
    const others = steps.filter((step) => step !== unfit.step);
    return predictPortable(others, profile);
  }
  const used = [...invocations.keys()].flatMap(handlesUsedBy);
  return steps.flatMap((step): PortableStep[] => {
    if (step.kind === "grant") return used.includes(step.as) ? [step] : [];
    const call = step.kind === "call" ? invocations.get(step) : undefined;
    if (!call) return [];
    const reason = call.refusal && describeRule(ruleOf(call.step.name, call.refusal));
    const status = Number(outcomes.get(call.step)?.result);
    return [{ ...call.step, as: status === zx.ZX_OK ? call.step.as : undefined, status, reason }];
  });
}

const takesResource = (name: string): boolean => /suspend|interrupt_create|resource|get_info/.test(name);

/**
 * The lines of each portable program among a campaign's first `runs`, or else among its sweeps. A program comes in a
 * form that needs no resource and, if resources are its subject, in one that does. None comes twice.
 */
export function* portablePrograms(schedule: Schedule, runs?: number): Generator<string> {
  const seen = new Set<string>();
  // The races around a suspend come last. They need a command of lines and time, so they would add nothing.
  for (let run = 0; run < (runs ?? schedule.shortLength); run++) {
    const swept = schedule.sweptAt(run);
    if (!swept && runs === undefined) continue;
    const steps = schedule.program(run, STRICT).steps.flatMap(onOneThread);
    const needsBoth = swept?.sweptCase.calls.some(takesResource) ?? true;
    for (const part of [withoutResources(steps), ...(needsBoth ? [steps] : [])].flatMap(independentParts)) {
      const portable = predictPortable(part, schedule.profile);
      if (!portable.some((step) => step.kind === "call" && schedule.only.includes(step.name))) continue;
      const lines = portableLines(portable);
      const digest = createHash("sha1").update(lines).digest("base64");
      if (seen.has(digest)) continue;
      seen.add(digest);
      yield lines;
    }
  }
}
