// Reads the JSON that `--format json` writes.
import { checkObject } from "../../../abi/aggregates";
import { plural, printable } from "../../text/printable";
import type { ExactEntry, ExactReport } from "../exact-report";
import { JSON_VERSION } from "../layout";
import { type Input, MAX_ENTRIES, noRoomForEntries, refusal, tooManyEntries } from "./input";
import { CutOffError, ITEM, kindOfJson, type Path, splitJson } from "./json-splitter";
import { type Fields, firstLine, LabelPool, parsePiece, refusing, toEntry, toHeader, toReport } from "./json-values";
import type { Reader } from "./reader";
import { openingText } from "./text-chunks";

const ENTRY_PATH = ["reports", ITEM, "entries", ITEM];

/** The document, each report and each entry. */
const isPiece = (path: Path): boolean => path.length % 2 === 0 && path.every((key, depth) => key === ENTRY_PATH[depth]);

function checkVersion(input: Input, version: unknown): void {
  if (version === JSON_VERSION) return;
  if (version === undefined) throw refusal(input, `this JSON has no "version"; add "version": ${JSON_VERSION}`);
  const given = printable(JSON.stringify(version).slice(0, 20));
  if (typeof version !== "number") throw refusal(input, `version must be a number, not ${given}`);
  throw refusal(input, `this JSON is version ${given}, and this release reads ${JSON_VERSION}`);
}

/** All that may be left of a list whose objects were cut out is the one that stands in for them. */
function checkRest(list: unknown, name: string, count: number): void {
  if (!Array.isArray(list)) throw new TypeError(`${name} must be a list`);
  if (list.length !== Math.min(count, 1)) throw new TypeError(`${name} must be one list, of objects only`);
}

function* reportsIn(input: Input, entryRoom: number | undefined): Generator<ExactReport> {
  // Another version may have other reports, so it is named before they are faulted.
  const version = /^[^{]*\{\s*"version"\s*:\s*(\d+)\s*,/.exec(openingText(input))?.[1];
  if (version !== undefined) checkVersion(input, Number(version));
  const entries: ExactEntry[] = [];
  const labels = new LabelPool();
  let count = 0;
  for (const piece of splitJson(input, isPiece, "JSON")) {
    const value = parsePiece(input, piece);
    const place = `line ${firstLine(piece)}: report ${count + 1}`;
    if (piece.path.length === ENTRY_PATH.length) {
      if (entries.length === MAX_ENTRIES) throw refusal(input, `${place}: ${tooManyEntries(MAX_ENTRIES + 1)}`);
      if (entries.length === entryRoom) throw refusal(input, noRoomForEntries(entryRoom));
      entries.push(refusing(input, place, () => toEntry(value, `entries[${entries.length}]`, labels)));
    } else if (piece.path.length > 0) {
      count++;
      yield refusing(input, place, () => {
        const record = checkObject(value, "the report");
        checkRest(record.entries, "entries", entries.length);
        return toReport(toHeader(record.header), entries, record);
      });
    } else {
      const document = value as Fields;
      if (document.reports === undefined) {
        throw refusal(input, 'this JSON has no "reports" list, and is neither Inspect nor a trace');
      }
      if (piece.text.match(/"reports"\s*:\s*\[(\s*\{\})?\s*\]/g)?.[1])
        throw refusal(input, 'there is a second "reports" list');
      checkVersion(input, document.version);
      refusing(input, `line ${firstLine(piece)}`, () => checkRest(document.reports, '"reports"', count));
    }
  }
}

export const jsonReader: Reader = {
  form: "json",
  recognises: ({ text }, input) => text !== undefined && kindOfJson(input) === "reports",
  read(input, { salvage, notify, entryRoom }) {
    let count = 0;
    try {
      for (const reports = reportsIn(input, entryRoom); !reports.next().done;) count++;
    } catch (error) {
      if (!(error instanceof CutOffError) || count === 0) throw error;
      const whole = plural(count, "whole report");
      if (!salvage) throw new CutOffError(`${error.message}. --salvage takes the ${whole} before that`);
      notify(input, `cut off at offset ${input.size}: took the ${whole} before that, and left the rest`);
    }
    return {
      *[Symbol.iterator]() {
        const reports = reportsIn(input, entryRoom);
        for (let left = count; left > 0; left--) yield reports.next().value as ExactReport;
      },
    };
  },
};
