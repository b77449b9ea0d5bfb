// Reading, as the library offers it.
import { asUint8Array, type Bytes } from "../../../abi/bytes";
import type { ExactReport } from "../exact-report";
import { openHistory } from "./history";
import { type Input, inputOf } from "./input";
import { type Form, FORMS } from "./reader";

/** The content of a file, alone or with the name that messages are to call it by. */
export type ReportFile = Bytes | string | { readonly name: string; readonly content: Bytes | string };

/** What the content of a file cannot always tell. All but `onNotice` are `decode`'s flags of the same names. */
export interface ReadOptions {
  /** The form of the bytes, which are then taken as they are. */
  readonly from?: Form;
  /** How many entries of a buffer are real. */
  readonly count?: number;
  /** The entries, if the first argument holds only the header. */
  readonly entries?: Bytes | string;
  /** Take the whole reports of a file that is cut off. */
  readonly salvage?: boolean;
  /** Called before `readReports` returns, for each thing that was skipped or may be missing. */
  readonly onNotice?: (notice: string) => void;
}

function toInput(name: string, file: ReportFile): Input {
  if (typeof file === "string") return inputOf(name, new TextEncoder().encode(file));
  return "content" in Object(file) && "content" in file
    ? toInput(file.name, file.content)
    : inputOf(name, asUint8Array(file as Bytes));
}

const isList = (files: ReportFile | readonly ReportFile[]): files is readonly ReportFile[] => Array.isArray(files);

/**
 * Reads a file of any form that `decode` reads, or a list of files as one history. Throws an `InputError` at once
 * if any part is in doubt. The reports are decoded as the result is walked, which it can be many times.
 */
export function readReports(
  files: ReportFile | readonly ReportFile[],
  { from, count, entries, salvage, onNotice }: ReadOptions = {},
): Iterable<ExactReport> {
  if (from !== undefined && !FORMS.includes(from)) throw new RangeError(`from must be one of ${FORMS.join(", ")}`);
  if (count !== undefined && !(Number.isInteger(count) && count >= 0)) throw new RangeError("count must be 0 or more");
  const inputs = isList(files) ? files.map((file, at) => toInput(`input ${at + 1}`, file)) : [toInput("input", files)];
  if (inputs.length === 0) throw new RangeError("the list has no file to read");
  const second = entries === undefined ? undefined : toInput("entries", entries);
  const reports = openHistory(inputs, {
    from,
    count,
    entries: second,
    salvage,
    onNotice,
  });
  return { [Symbol.iterator]: () => reports[Symbol.iterator]() };
}
