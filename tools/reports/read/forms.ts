import { dumpReader, singleReader } from "./byte-forms";
import { captureReader } from "./capture-reader";
import { jsonReader } from "./json";
import type { Reader } from "./reader";

export type { Form } from "./reader";
export { FORMS } from "./reader";

/** Every reader, in the order in which they are asked. The last two take any text, and any bytes. */
export const READERS: readonly Reader[] = [captureReader, jsonReader, dumpReader, singleReader];
