import { zx_wake_source_report_header_t as headerType } from "../../../abi/structs";
import { detectEncoding } from "../../text/encoding";
import { looksLikeCapture } from "./capture";
import type { Input } from "./input";
import type { Head } from "./reader";

const HEAD_SIZE = 1024;

/** The start of the input, and whether it is text. Any real report has a NUL, and noise has many control codes. */
export function headOf(input: Input): Head {
  const bytes = input.read(0, HEAD_SIZE);
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  // A header that is cut within its first field may have no NUL yet.
  const isCutHeader = input.size < headerType.offsets.suspend_start_time && !/\n|\{\s*["}]/.test(text);
  if (isCutHeader || text.includes("\0") || looksLikeCapture(bytes)) return { bytes, text: undefined };
  const noise = text.match(/[^\P{Cc}\s]|\ufffd/gu)?.length ?? 0;
  return { bytes, text: noise > text.length / 5 ? undefined : text };
}
