import type { Input } from "./input";
import { openFile } from "./open";
import type { OpenOptions, Reading } from "./reader";

/** The reports of several files as one history. */
export function openHistory(files: readonly Input[], options: OpenOptions = {}): Reading {
  const readings = files.map((file) => openFile(file, options));
  if (readings.length === 1) return readings[0] as Reading;
  return {
    *[Symbol.iterator]() {
      for (const reading of readings) yield* reading;
    },
  };
}
