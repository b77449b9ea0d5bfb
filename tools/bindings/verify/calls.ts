import { type Argument, type PointerArgument, type Signature, syscallTable } from "../../../abi/syscall-table";
import { plural } from "../../text/printable";
import { compare, compareInteger, type Findings, kindOf, noFindings, valueOf } from "./compare";
import { parameterTypes } from "./parameters";
import type { HeaderProbe } from "./probe";

/** What `__builtin_classify_type` gives for a pointer. */
const POINTER_CLASS = 5n;

/** A call as the header declares it. */
interface Prototype {
  readonly name: string;
  readonly expected: Signature;
  /** The parameter list as written, without names. */
  readonly list: string;
  readonly parameters: string[];
  /** An expression that calls it. */
  readonly call: string;
}

interface Parameter {
  readonly call: string;
  readonly place: string;
  readonly type: string;
  readonly expected: Argument;
}

type Report = (call: string, differences: string[]) => void;

const sameType = (a: string, b: string): string => `__builtin_types_compatible_p(${a}, ${b})`;

function readPrototype(probe: HeaderProbe, name: string, expected: Signature): Prototype | undefined {
  const types = parameterTypes(probe.text, name);
  if (!types) return undefined;
  const parameters = types.filter((type) => !["", "void", "..."].includes(type));
  return { name, expected, list: types.join(", "), parameters, call: `${name}(${parameters.map(valueOf).join(", ")})` };
}

/** A pointer to `void`, or to a struct that the header leaves incomplete, is right for the ABI whatever it is given. */
function verifyPointees(probe: HeaderProbe, pointers: Parameter[], report: Report): void {
  const questions = ({ type }: Parameter): string[] => {
    const pointee = `__typeof__(*${valueOf(type)})`;
    return [sameType(`${pointee}*`, `const ${pointee}*`), sameType(pointee, "void")];
  };
  const typed = probe.ask(pointers, questions).flatMap(([parameter, [isConst, isVoid]]) => {
    const { direction, pointee } = parameter.expected as PointerArgument;
    if (isConst && direction === "out")
      report(parameter.call, [`${parameter.place}: is const, but the call writes it`]);
    return isVoid || pointee === "void" ? [] : [{ ...parameter, pointee }];
  });
  const answers = probe.ask(typed, ({ type }) => [`sizeof(*${valueOf(type)})`, kindOf(`*${valueOf(type)}`)]);
  for (const [{ call, place, pointee }, [size, kind]] of answers) {
    if (size === undefined) continue;
    const target = `${place}, what it points to`;
    const isText = typeof pointee === "string";
    if (!isText && pointee.kind === "integer") report(call, compareInteger(target, pointee, size, kind));
    else report(call, compare(target, "size", size, isText ? 1 : pointee.size));
  }
}

function verifyParameters(probe: HeaderProbe, parameters: Parameter[], report: Report): void {
  const questions = ({ type }: Parameter): string[] => [
    `__builtin_classify_type(${valueOf(type)})`,
    `sizeof(${type})`,
    kindOf(valueOf(type)),
  ];
  const pointers: Parameter[] = [];
  for (const [parameter, [typeClass, size, kind]] of probe.ask(parameters, questions)) {
    const { call, place, expected } = parameter;
    const isPointer = typeClass === POINTER_CLASS;
    if (expected.kind === "pointer" && isPointer) pointers.push(parameter);
    else if (expected.kind === "pointer") report(call, [`${place}: is not a pointer`]);
    else if (isPointer) report(call, [`${place}: is a pointer, expected ${expected.type.name}`]);
    else report(call, compareInteger(place, expected.type, size, kind));
  }
  verifyPointees(probe, pointers, report);
}

/** The parameters to compare one by one, unless the list as a whole is wrong. */
function parametersOf({ name, expected: { args }, list, parameters }: Prototype, report: Report): Parameter[] {
  if (list === "" ? args.length === 0 : parameters.length === args.length && !list.endsWith("...")) {
    return args.map((expected, index) => {
      const place = `${name}, parameter ${index + 1} (${expected.name})`;
      return { call: name, place, type: parameters[index] as string, expected };
    });
  }
  const actual = list.endsWith("...") ? "any number of parameters" : plural(parameters.length, "parameter");
  report(name, [`${name}: declares ${actual}, expected ${args.length}`]);
  return [];
}

export function verifyCalls(probe: HeaderProbe): Findings {
  const findings = noFindings();
  const table = Object.entries<Signature>(syscallTable);
  const macros = probe.macros(table.map(([name]) => name));
  const prototypes = table.flatMap(([name, expected]) =>
    macros.has(name) ? [] : (readPrototype(probe, name, expected) ?? []),
  );
  const differences = new Map<string, string[]>();
  const report: Report = (call, found) => differences.get(call)?.push(...found);

  // A pointer to a function is checked like the function.
  const questions = ({ name, list, call }: Prototype): string[] => [
    sameType(`__typeof__(*${name})`, `__typeof__(${call})(${list})`),
    sameType(`__typeof__(${call})`, "void"),
    `sizeof(${call})`,
    kindOf(call),
  ];
  const parameters = probe.ask(prototypes, questions).flatMap(([prototype, [confirmed, isVoid, size, kind]]) => {
    const { name, expected } = prototype;
    if (!confirmed) return [];
    const place = `${name}, result`;
    const { returns } = expected;
    differences.set(
      name,
      isVoid ? [`${place}: is void, expected ${returns.name}`] : compareInteger(place, returns, size, kind),
    );
    return parametersOf(prototype, report);
  });
  verifyParameters(probe, parameters, report);

  for (const [name] of table) {
    if (differences.has(name)) findings.checked.push(name);
    else if (macros.has(name)) findings.unchecked.push(`${name} (it is a macro)`);
    else if (probe.mentions(name)) findings.unchecked.push(`${name} (it has no plain prototype)`);
    else findings.absent.push(name);
  }
  findings.differences.push(...[...differences.values()].flat());
  return findings;
}
