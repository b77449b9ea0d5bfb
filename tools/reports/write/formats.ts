import type { Recording } from "../explain/recording";
import { InputError } from "../../text/input-error";
import { writeCapture, writeRaw } from "./binary";
import { writeCsv } from "./csv";
import type { Format } from "./format-names";
import { writeFxt } from "./fxt";
import { writeHtml } from "./html";
import { writeJson } from "./json";
import { writeSvg } from "./svg";
import type { WriteOptions } from "./options";
import { writeSummary } from "./summary";
import { writeText } from "./text";

type Writer = (recording: Recording, options: WriteOptions) => Iterable<string | Uint8Array>;

const WRITERS: Record<Format, Writer> = {
  text: writeText,
  json: writeJson,
  csv: writeCsv,
  raw: writeRaw,
  capture: writeCapture,
  fxt: writeFxt,
  svg: writeSvg,
  html: writeHtml,
};

const CHUNK_SIZE = 1 << 16;

/** Gathers a writer's many small pieces into chunks that are worth a write. A writer gives text or bytes, not both. */
export function* inChunks(pieces: Iterable<string | Uint8Array>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = "";
  let chunk = new Uint8Array(0);
  let used = 0;
  for (const piece of pieces) {
    if (typeof piece === "string") {
      text += piece;
      if (text.length < CHUNK_SIZE) continue;
      yield encoder.encode(text);
      text = "";
      continue;
    }
    if (used + piece.length > chunk.length) {
      if (used > 0) yield chunk.subarray(0, used);
      used = 0;
      chunk = new Uint8Array(piece.length < CHUNK_SIZE ? CHUNK_SIZE : 0);
    }
    if (piece.length >= CHUNK_SIZE && used === 0) {
      yield piece;
      continue;
    }
    chunk.set(piece, used);
    used += piece.length;
  }
  if (used > 0) yield chunk.subarray(0, used);
  if (text) yield encoder.encode(text);
}

/** The bytes of a file in that format, a chunk at a time. */
export function formatChunks(recording: Recording, format: Format, options: WriteOptions = {}): Generator<Uint8Array> {
  if (options.summary !== "only" && !options.baseline) return inChunks(WRITERS[format](recording, options));
  if (format !== "text" && format !== "json") {
    throw new InputError(
      `a ${options.baseline ? "comparison with a baseline" : "summary"} is written as text or json, not as ${format}`,
    );
  }
  return inChunks(writeSummary(recording, format, options.baseline));
}
