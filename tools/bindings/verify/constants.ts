import { type ConstantGroup, constantGroups } from "../../../abi/constant-groups";
import { literal } from "../declarations";
import { compare, type Findings, noFindings } from "./compare";
import type { HeaderProbe } from "./probe";

const constants = Object.values(constantGroups).flatMap((group) =>
  group.members.map((member) => ({ ...member, group })),
);

/** `1 << 31` is a negative int, but becomes the right bit in a 32-bit argument. Any other excess bits are an error. */
function valueIn({ type }: ConstantGroup, bits: bigint): bigint {
  const signed = BigInt.asIntN(64, bits);
  if (type.signed) return signed;
  return BigInt.asIntN(8 * type.size, bits) === signed ? BigInt.asUintN(8 * type.size, bits) : bits;
}

/** A constant may be a macro, a member of an enum, or a `const` variable. */
export function verifyConstants(probe: HeaderProbe): Findings {
  const findings = noFindings();
  const macros = probe.macros(constants.map(({ name }) => name));
  const present = constants.filter(({ name }) => macros.has(name) || probe.mentions(name));
  // `|` refuses what is not an integer, where a cast would round it.
  const answers = new Map(probe.ask(present, ({ name }) => [`(${name}) | 0`]));
  for (const constant of constants) {
    const { name, group } = constant;
    const [bits] = answers.get(constant) ?? [];
    if (!answers.has(constant)) {
      findings.absent.push(name);
    } else if (bits !== undefined) {
      const actual = literal({ name, value: valueIn(group, bits) }, group);
      findings.checked.push(name);
      findings.differences.push(...compare(name, "value", actual, literal(constant, group)));
    } else if (macros.has(name)) {
      findings.checked.push(name);
      findings.differences.push(`${name}: is not an integer constant`);
    } else {
      findings.unchecked.push(`${name} (the header gives it no constant integer value)`);
    }
  }
  return findings;
}
