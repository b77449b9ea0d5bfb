import type { Layout, RecordLayout } from "../../../abi/c-type";
import { cTag } from "../c";
import { isRecord, type Leaf, leavesOf, syscallStructs } from "../declarations";
import { compare, compareInteger, compareKind, type Findings, kindOf, noFindings } from "./compare";
import type { HeaderProbe } from "./probe";

const FILLER = /\b(reserved|padding)\d*$/;

const scalarPath = ({ path, type }: Leaf): string => (type.kind === "integer" ? path : `${path}[0]`);

function questionsAbout(spelling: string, leaf: Leaf): string[] {
  const scalar = `((${spelling}*)0)->${scalarPath(leaf)}`;
  return [
    kindOf(scalar),
    `__builtin_offsetof(${spelling}, ${leaf.path})`,
    `sizeof(((${spelling}*)0)->${leaf.path})`,
    `sizeof(${scalar})`,
  ];
}

function compareField(struct: string, { path, offset, type }: Leaf, answers: (bigint | undefined)[] = []): string[] {
  const place = `${struct}.${path}`;
  const [kind, actualOffset, size, scalarSize] = answers;
  if (actualOffset === undefined) {
    if (kind !== undefined) return [`${place}: is a bit-field, expected ${type.name}`];
    // Filler may go by any name or by none: the offsets and the size still hold it to its place.
    return FILLER.test(path) ? [] : [`${place}: is missing, expected at offset ${offset}`];
  }
  const placement = compare(place, "offset", actualOffset, offset);
  if (type.kind === "integer") return [...placement, ...compareInteger(place, type, size, kind)];
  placement.push(...compare(place, "size", size ?? 0, type.size));
  if (scalarSize === undefined) return [...placement, `${place}: is not an array`];
  const element: Layout = type.kind === "array" ? type.element : { ...type, size: 1 };
  return [
    ...placement,
    ...compare(place, "element size", scalarSize, element.size),
    ...compareKind(place, element, kind),
  ];
}

/** The fields whose 1 the compiler does not store in their first byte. Each comes with its offset in the header. */
function bigEndianFields(probe: HeaderProbe, spelling: string, size: number, fields: Leaf[]): Leaf[] | undefined {
  if (fields.length === 0) return [];
  const stored = probe.store(
    spelling,
    size,
    fields.map((leaf) => `{.${scalarPath(leaf)} = 1}`),
  );
  return stored && fields.filter(({ offset }, index) => stored[index]?.[offset] !== 1);
}

/** The members of a struct's anonymous union. A header may leave out those that its users never read. */
function alternativesOf({ fields }: RecordLayout): string[] {
  return fields.flatMap(({ name, type }) => (name === "" && isRecord(type) ? type.fields.map(({ name }) => name) : []));
}

function verifyFields(probe: HeaderProbe, struct: RecordLayout, spelling: string, size: number, out: Findings): void {
  const { name } = struct;
  const mentioned = (path: string): boolean => path.split(".").every((word) => probe.mentions(word));
  const alternatives = alternativesOf(struct);
  const present = probe
    .ask(alternatives.filter(mentioned), (member) => [`__builtin_offsetof(${spelling}, ${member})`])
    .flatMap(([member, [offset]]) => (offset === undefined ? [] : [member]));
  const absent = alternatives.filter((member) => !present.includes(member));
  out.absent.push(...absent.map((member) => `${name}.${member}`));

  const leaves = leavesOf(struct).filter(({ path }) => !absent.includes(path.split(".")[0] ?? ""));
  const asked = leaves.filter(({ path }) => mentioned(path));
  const answers = new Map(probe.ask(asked, (leaf) => questionsAbout(spelling, leaf)));
  out.differences.push(...leaves.flatMap((leaf) => compareField(name, leaf, answers.get(leaf))));

  const wide = [...answers].flatMap(([leaf, [kind, offset, , scalarSize = 0n]]) =>
    kind && offset !== undefined && scalarSize > 1n ? [{ ...leaf, offset: Number(offset) }] : [],
  );
  const reversed = bigEndianFields(probe, spelling, size, wide);
  if (!reversed) return void out.unchecked.push(`the byte order of ${name} (it cannot be initialized)`);
  const whole = reversed.length > 0 && reversed.length === wide.length;
  for (const place of whole ? [name] : reversed.map(({ path }) => `${name}.${path}`)) {
    out.differences.push(`${place}: byte order is big-endian, expected little-endian`);
  }
}

/** Returns whether the header declares the struct, by its typedef or by a tag. */
function verifyStruct(probe: HeaderProbe, struct: RecordLayout, out: Findings): boolean {
  const { name } = struct;
  for (const spelling of [name, cTag(struct), `struct ${name}`]) {
    if (!probe.mentions(spelling.replace("struct ", ""))) continue;
    const [size, alignment] = probe.evaluateAll([`sizeof(${spelling})`, `__alignof__(${spelling})`]) ?? [];
    if (size === undefined) continue;
    out.differences.push(
      ...compare(name, "size", size, struct.size),
      ...compare(name, "alignment", alignment, struct.alignment),
    );
    verifyFields(probe, struct, spelling, Number(size), out);
    return true;
  }
  return false;
}

export function verifyStructs(probe: HeaderProbe): Findings {
  const findings = noFindings();
  for (const struct of syscallStructs) {
    (verifyStruct(probe, struct, findings) ? findings.checked : findings.absent).push(struct.name);
  }
  return findings;
}
