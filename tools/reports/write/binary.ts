import { viewOf } from "../../../abi/bytes";
import { ENTRY_SIZE, HEADER_SIZE } from "../../../abi/report-codec";
import type { Recording } from "../explain/recording";
import { InputError } from "../../text/input-error";
import { encodeExact } from "../exact-report";
import * as layout from "../layout";

export function* writeRaw(recording: Recording): Generator<Uint8Array> {
  const [first, second] = recording.reports();
  if (!first) throw new InputError("there is no report to write");
  if (second) {
    throw new InputError(
      "the raw format holds one report, and there are several: use --format capture, or pick one with --report N",
    );
  }
  yield encodeExact(first);
}

export function* writeCapture(recording: Recording): Generator<Uint8Array> {
  const preamble = new Uint8Array(layout.CAPTURE_PREAMBLE_SIZE);
  preamble.set(layout.CAPTURE_MAGIC);
  viewOf(preamble).setUint32(layout.CAPTURE_VERSION_AT, layout.CAPTURE_VERSION, true);
  viewOf(preamble).setUint32(layout.CAPTURE_ENTRY_SIZE_AT, ENTRY_SIZE, true);
  yield preamble;
  for (const report of recording.reports()) {
    const raw = encodeExact(report);
    const count = new Uint8Array(layout.COUNTED_HEADER_SIZE - layout.COUNT_AT);
    // Byte by byte, since asking a small array for its buffer makes V8 allocate one.
    for (let at = 0, rest = layout.entryCount(raw); rest > 0; at++, rest >>>= 8) count[at] = rest;
    yield raw.subarray(0, HEADER_SIZE);
    yield count;
    yield raw.subarray(HEADER_SIZE);
  }
}
