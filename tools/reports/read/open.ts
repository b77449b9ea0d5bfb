// Hands a file to the first reader that knows it.
import { printable } from "../../text/printable";
import { encodeExact } from "../exact-report";
import { READERS } from "./forms";
import { headOf } from "./head";
import { type Input, refusal } from "./input";
import type { OpenOptions, ReadContext, Reader, Reading } from "./reader";

function checkClaims(input: Input, form: string, { from, count, entries }: OpenOptions): void {
  if (from !== undefined && from !== form) throw refusal(input, `--from says ${from}, but its form is ${form}`);
  if (count === undefined && !entries) return;
  throw refusal(input, `--count and --entries are for a raw report, but its form is ${form}, which has its own counts`);
}

/** The reports in a file of any form. The whole input is checked first, so a refusal comes before any report. */
export function openFile(file: Input, { onNotice, ...claims }: OpenOptions = {}): Reading {
  const context: ReadContext = {
    ...claims,
    notify: (input, message) => onNotice?.(`${printable(input.name)}: ${message}`),
    open(input) {
      const head = headOf(input);
      const reader = READERS.find((candidate) => candidate.recognises(head, input, context)) as Reader;
      if (reader.form !== undefined) checkClaims(input, reader.form, claims);
      return reader.read(input, context);
    },
  };
  if (file.size === 0) throw refusal(file, "it is empty");
  return context.open(file);
}

/** The same as raw reports. */
export function openReports(file: Input, options?: OpenOptions): Iterable<Uint8Array> {
  const reports = openFile(file, options);
  return {
    *[Symbol.iterator]() {
      for (const report of reports) yield encodeExact(report);
    },
  };
}
