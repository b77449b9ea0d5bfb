// Which rule a finding breaks. The model runs the program again, and the rules that it cites are the candidates.
import { statusName } from "../../../abi/constant-groups";
import { ZX_OK } from "../../../abi/constants";
import { type Difference, UNTOUCHED } from "../../programs/image";
import type { Finding } from "../../programs/judge";
import { type Call, type Program, returnsStatus } from "../../programs/program";
import type { Citation, Invocation } from "./invocation";
import { Model } from "./model";
import { type Exclusions, STRICT } from "./plan";
import { CHECKS } from "./rules/checks";
import { type Effect, EFFECTS } from "./rules/effects";
import type { Rule, RuleSource, Statement } from "./rules/rule";
import { HELD, SUSPECTS_OF_CALL, SUSPECTS_OF_FIELD } from "./rules/suspects";

export type { Rule };

const SOURCES: Record<RuleSource, string> = {
  rfc: "from RFC-0272",
  zircon: "from Zircon's source",
  assumed: "our assumption",
};

/** The rule and its source, as one sentence. */
export const describeRule = ({ text, source }: Rule): string => `${text} (${SOURCES[source]}).`;

/** An effect is the same rule whichever call shows it, while each call has checks of its own. */
export function ruleOf(call: string, { rule, argument, right }: Citation): Rule {
  if (rule in EFFECTS) return { id: rule, ...EFFECTS[rule as Effect] };
  const { text, source, caseOf }: Statement = CHECKS[rule as keyof typeof CHECKS];
  return {
    id: [call, argument, caseOf ?? rule].filter(Boolean).join("/"),
    text: text.replace("{argument}", argument ?? "").replace("{right}", right ?? ""),
    source,
  };
}

const isResult = (text: string): boolean => /^(ZX_\w+|-?\d+|deadlock|pending)$/.test(text);

/** The first of the suspects that the program has used, or else the last. */
function blame(suspects: readonly Effect[] | undefined, { cited }: Model): Citation | undefined {
  const rule = suspects?.find((suspect) => cited.has(suspect)) ?? suspects?.at(-1);
  return rule && { rule };
}

function explainResult(call: Invocation | undefined, step: Call, actual: string, model: Model): Citation {
  const objection = call?.objections.findLast(({ status }) => statusName(status) === actual);
  const cited = call?.refusal ?? objection ?? (returnsStatus(step) ? undefined : call?.output);
  if (cited) return cited;
  const isAboutWaiting = /^(ZX_OK|ZX_ERR_TIMED_OUT|ZX_ERR_CANCELED|deadlock|pending)$/.test(actual);
  const waiting = isAboutWaiting || !returnsStatus(step) ? blame(SUSPECTS_OF_CALL[step.name], model) : undefined;
  return waiting ?? { rule: step.expect?.result === BigInt(ZX_OK) ? "succeeds" : "wrong-refusal" };
}

const isTooManyEntries = ({ place, expected, actual }: Difference): boolean =>
  place.endsWith("actual_entries") && Number(actual) > Number(expected);

function explainMemory(call: Invocation | undefined, step: Call, differences: Difference[], model: Model): Citation {
  const { refusal, output } = call ?? {};
  const fields = differences.filter(({ expected }) => expected !== UNTOUCHED);
  if (refusal?.rule === "fault" && fields.every(({ actual }) => actual === UNTOUCHED)) return { rule: "partial-copy" };
  if (fields.length === 0) {
    if (refusal) return refusal.rule === "small-buffer" ? refusal : { rule: "refusal-writes-nothing" };
    const inEntries = differences.some(({ place }) => place.startsWith("out_entries+"));
    return { rule: inEntries ? "unused-slots" : "writes-outputs-only" };
  }
  const isNameless = fields.every(({ place, expected }) => place === "buffer.name" && expected === '""');
  if (isNameless && call?.objects.some((object) => "granted" in object && object.granted))
    return { rule: "granted-name" };
  if (output) return output;
  const [, suspects] = SUSPECTS_OF_FIELD.find(([end]) => fields.some(({ place }) => place.endsWith(end))) ?? [];
  const blamed = blame(suspects ?? SUSPECTS_OF_CALL[step.name], model);
  if (blamed?.rule === "signal-during-report" && step.between && fields.some(isTooManyEntries))
    return { rule: "joins-next-report" };
  return blamed ?? { rule: "writes-outputs-only" };
}

function explain(program: Program, { step, differences, deviation, hangs }: Finding, exclusions: Exclusions): Citation {
  const { place = "", actual = "" } = differences[0] ?? {};
  if (deviation === "names") return { rule: "source-name" };
  if (deviation === "order") return { rule: program.settings.profile === "rfc" ? "oldest-first" : "newest-first" };
  if (place.startsWith("koid of ")) return { rule: "new-koid" };
  if ("as" in step && place === step.as && differences[0]?.expected.startsWith("a handle"))
    return { rule: "new-handle" };
  if (place === "its buffers") return { rule: "writes-outputs-only" };
  const isAboutResult = place === "status" || place === "result";
  const died = isAboutResult ? !isResult(actual) : place.startsWith("exception") || place === "onReturn";
  if (/^(called|did not call) host_/.test(actual)) return { rule: "host-contract" };
  if (hangs || died || step.kind !== "call") return { rule: "returns" };

  const model = new Model(program.settings, exclusions.suppressed);
  let held: Effect | undefined;
  for (const each of program.steps) {
    if (model.outcomes.has(step)) break;
    held = HELD.find((rule) => model.cited.has(rule));
    model.run(each);
  }
  const call = model.invocations.get(step);
  // Whether an ack is refused depends on what earlier steps have left held.
  if (step.name === "zx_interrupt_ack" && held) return { rule: held };
  if (isAboutResult) return explainResult(call, step, actual, model);
  if (place !== "time of return") return explainMemory(call, step, differences, model);
  // A target that lacks a check goes on, and may come to the same status later through a fault.
  if (call?.refusal && call.refusal.rule !== "fault") return call.refusal;
  return blame(SUSPECTS_OF_CALL[step.name], model) ?? { rule: "takes-no-time" };
}

/** The program must be one that the oracle predicted. The answer is sharpest once it has been shrunk. */
export function brokenRule({ program, finding }: { program: Program; finding: Finding }, exclusions = STRICT): Rule {
  const { step } = finding;
  return ruleOf(step.kind === "call" ? step.name : step.kind, explain(program, finding, exclusions));
}
