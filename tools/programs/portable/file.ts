// Programs for a kernel that we cannot drive, such as one in an emulator: a text file of calls and the statuses to
// expect (here), and the C program that runs it there (runner.ts). docs/reference/portable-programs.md has the format.
import { statusName } from "../../../abi/constant-groups";
import type { Argument } from "../../../abi/syscall-table";
import { Arena } from "../arena";
import { FILL } from "../image";
import { argumentsOf, type Call, type Grant, NOW, type Profile } from "../program";

/** The first two words of a file. */
export const SIGNATURE = "zircon-wake-programs 1";

/** What the runner has room for. A buffer fits in the smallest page. */
export const MAX_HANDLES = 256;
export const MAX_BUFFER = 4096;

interface PortableCall extends Call {
  status: number;
  /** Why it must have that status. */
  reason?: string;
}

export type PortableStep = Grant | PortableCall;

const ACCESS = { "read-only": "ro", unmapped: "no" } as const;

const signed = (offset: bigint): string => (offset === 0n ? "" : `${offset > 0n ? "+" : ""}${offset}`);

/** The bytes behind an input pointer, without the zeros at their end. */
function inputBytes(call: Call, pointer: string): string {
  if (!call.reads?.[pointer]) return "";
  const arena = new Arena(call, { memory: { map: () => 0n, unmap: () => undefined } }, () => undefined);
  const { start = 0, end = 0 } = arena.locate(pointer) ?? {};
  const bytes = arena.bytes.subarray(start, end);
  const used = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0 && byte !== FILL) + 1);
  return used.length > 0 ? `:${Buffer.from(used).toString("hex")}` : "";
}

/** A line for each step. Handles are numbered in the order in which they are named. */
export function portableLines(steps: readonly PortableStep[]): string {
  const handles = steps.flatMap(({ as }) => as ?? []);
  const handle = (name: string): string => `h${handles.indexOf(name)}`;

  function operand(call: Call, arg: Argument): string {
    const given = call.args[arg.name] ?? 0n;
    if (typeof given === "bigint") return given > 9n ? `0x${given.toString(16)}` : String(given);
    const { name, offset } = given;
    const buffer = arg.kind === "pointer" ? call.buffers[name] : undefined;
    if (name === NOW) return NOW + signed(offset);
    if (!buffer) return handle(name) + signed(offset);
    const index = argumentsOf(call.name).findIndex((other) => other.name === name);
    const access = buffer.access ? ACCESS[buffer.access] : "rw";
    return `${access}${index}[${buffer.size}]${signed(offset)}${inputBytes(call, arg.name)}`;
  }

  function line(step: PortableStep): string {
    if (step.kind === "grant") {
      const { as, resourceKind, range } = step;
      return `grant kind=${resourceKind} base=${range?.base ?? 0} size=${range?.size ?? 0} -> ZX_OK ${handle(as)}`;
    }
    const { name, status, as, reason } = step;
    const args = argumentsOf(name).map((arg) => `${arg.name}=${operand(step, arg)}`);
    const made = as === undefined ? [] : [handle(as)];
    return [name, ...args, "->", statusName(status), ...made, ...(reason ? ["#", reason] : [])].join(" ");
  }

  return steps.map((step) => `${line(step)}\n`).join("");
}

/** The text of a file, in pieces. Its last line lets the runner tell a whole file from one that was cut. */
export function* portableFile(profile: Profile, programs: Iterable<string>): Generator<string> {
  yield `${SIGNATURE} ${profile}\n`;
  let number = 0;
  for (const lines of programs) yield `program ${++number}\n${lines}`;
  yield "end\n";
}
