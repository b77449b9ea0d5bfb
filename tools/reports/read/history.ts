import { InputError } from "../../text/input-error";
import { splitIntoBoots } from "./boots";
import type { Input } from "./input";
import { matchBoots } from "./match-boots";
import { openFile } from "./open";
import { type OpenOptions, type Reading, readingOf } from "./reader";

/** The reports of one file, or of several as one history. A file that has none is refused, unless another has some. */
export function openHistory(files: readonly Input[], options: OpenOptions = {}): Reading {
  if (files.length > 1 && options.entries) throw new InputError("--entries goes with one file, which holds the header");
  const readings = files.map((file) => openFile(file, options));
  const lacking = readings.filter(({ lack }) => lack !== undefined);
  if (lacking.length === readings.length) throw new InputError(lacking.map(({ lack }) => lack).join("\n"));
  if (readings.length === 1) return readings[0] as Reading;
  for (const { lack, boots } of lacking)
    if (!boots?.some(({ names }) => names?.size)) options.onNotice?.(lack as string);
  return readingOf(matchBoots(readings.map((reading) => reading.boots ?? splitIntoBoots(reading))));
}
