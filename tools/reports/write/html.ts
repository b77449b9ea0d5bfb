import { paragraphFor } from "../explain/answer";
import type { Recording } from "../explain/recording";

/** The answers as a page. */
export function* writeHtml(recording: Recording): Generator<string> {
  yield '<!doctype html>\n<meta charset="utf-8">\n<title>Wake reports</title>\n<pre>\n';
  for (const step of recording) yield paragraphFor(step).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  yield "</pre>\n";
}
