import { typedefs } from "../declarations";
import { compareInteger, type Findings, kindOf, noFindings, valueOf } from "./compare";
import type { HeaderProbe } from "./probe";

export function verifyTypedefs(probe: HeaderProbe): Findings {
  const findings = noFindings();
  const mentioned = typedefs.filter(({ name }) => probe.mentions(name));
  const answers = new Map(probe.ask(mentioned, ({ name }) => [`sizeof(${name})`, kindOf(valueOf(name))]));
  for (const type of typedefs) {
    const [size, kind] = answers.get(type) ?? [];
    (size === undefined ? findings.absent : findings.checked).push(type.name);
    if (size !== undefined) findings.differences.push(...compareInteger(type.name, type, size, kind));
  }
  return findings;
}
