// The readers of forms that hold a report's own bytes: dumps, raw reports and holders.
import { HEADER_SIZE } from "../../../abi/report-codec";
import { detectEncoding } from "../../text/encoding";
import { InputError } from "../../text/input-error";
import { decodeExact } from "../exact-report";
import { COUNTED_HEADER_SIZE } from "../layout";
import { type DumpedInput, readDump } from "./dump";
import { headOf } from "./head";
import { type Input, readWhole, refusal } from "./input";
import { doubtAboutDump } from "./plausibility";
import type { Form, ReadContext, Reader } from "./reader";
import { readParts, readSingle } from "./single";

function undump(input: Input, offsets: number[], { from, count }: ReadContext): DumpedInput {
  const bytes = readWhole(input);
  const isVouchedFor = from !== undefined || count !== undefined;
  return readDump(input.name, new TextDecoder(detectEncoding(bytes)).decode(bytes), { offsets, isVouchedFor });
}

function confirmed(raw: Uint8Array, input: Input | DumpedInput, from: Form | undefined): Uint8Array {
  const doubt = !from && "addresses" in input && doubtAboutDump(raw, input.addresses);
  if (doubt) throw refusal(input, `${doubt}. If the dump is whole, say what it holds with --from`);
  return raw;
}

function readUnmarked(input: Input | DumpedInput, context: ReadContext): Uint8Array {
  const { from, count, entries } = context;
  if (from === "capture") throw refusal(input, "not a capture: it does not start with ZXWAKE");
  if (from === "json") throw refusal(input, "not JSON reports: it does not start with an object");
  if (entries) {
    if (from === "holder") throw new InputError("--entries does not go with --from holder: a holder has its entries");
    if (entries.size === 0 && count !== 0) throw refusal(entries, "it is empty");
    const isDump = entries.size > 0 && headOf(entries).text !== undefined;
    const bytes = isDump ? undump(entries, [0, HEADER_SIZE, COUNTED_HEADER_SIZE], context) : entries;
    return confirmed(readParts(input, bytes, { from, count }), bytes, from);
  }
  return confirmed(readSingle(input, { from, count }), input, from);
}

export const dumpReader: Reader = {
  recognises: ({ text }, input) => text !== undefined && !("addresses" in input),
  read: (input, context) => context.open(undump(input, [0], context)),
};

export const singleReader: Reader = {
  recognises: () => true,
  read: (input, context) => [decodeExact(readUnmarked(input, context))],
};
