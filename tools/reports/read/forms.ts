import { gzipReader } from "./archive/gzip";
import { snapshotReader } from "./archive/snapshot";
import { dumpReader, singleReader } from "./byte-forms";
import { captureReader } from "./capture-reader";
import { inspectReader } from "./device/inspect";
import { logReader } from "./device/log";
import { fxtReader, jsonTraceReader } from "./device/trace";
import { jsonReader } from "./json";
import type { Reader } from "./reader";

/** Every reader, in the order in which they are asked. The last two take any text, and any bytes. */
export const READERS: readonly Reader[] = [
  gzipReader,
  snapshotReader,
  captureReader,
  fxtReader,
  logReader,
  jsonReader,
  jsonTraceReader,
  inspectReader,
  dumpReader,
  singleReader,
];
