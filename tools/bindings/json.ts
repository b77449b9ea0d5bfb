import { constantGroups } from "../../abi/constant-groups";
import { type Leaf, leavesOf, syscallStructs } from "./declarations";

function describe({ path, offset, type }: Leaf): object {
  const element = type.kind === "array" ? type.element : type;
  return {
    name: path,
    type: type.name,
    offset,
    size: type.size,
    ...(type.kind !== "integer" && { length: type.kind === "array" ? type.length : type.size }),
    ...(element.kind === "integer" && { signed: element.signed }),
  };
}

export function jsonBindings(): string {
  const constants = Object.values(constantGroups)
    .flatMap((group) => group.members)
    .map(({ name, value }) => [name, typeof value === "bigint" ? String(value) : value] as const);
  const structs = syscallStructs.map((struct) => {
    const { name, size, alignment } = struct;
    return [name, { size, alignment, fields: leavesOf(struct).map(describe) }] as const;
  });
  const abi = { version: 1, structs: Object.fromEntries(structs), constants: Object.fromEntries(constants) };
  return `${JSON.stringify(abi, null, 2)}\n`;
}
