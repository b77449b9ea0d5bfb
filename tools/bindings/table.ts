import type { RecordLayout } from "../../abi/c-type";
import { arraySuffix, leavesOf, paragraphs, syscallStructs } from "./declarations";

function table(struct: RecordLayout): string[] {
  const row = (offset: string | number, size: string | number, type: string, field: string): string =>
    `${String(offset).padStart(8)}${String(size).padStart(6)}  ${type.padEnd(19)}${field}`;
  return [
    `${struct.name}: ${struct.size} bytes, aligned to ${struct.alignment}`,
    row("offset", "size", "type", "field"),
    ...leavesOf(struct).map(({ path, offset, type }) => row(offset, type.size, type.name + arraySuffix(type), path)),
  ];
}

export function layoutTable(): string {
  return paragraphs(...syscallStructs.map(table), "Little-endian, and the same on x86-64, arm64 and riscv64.");
}
