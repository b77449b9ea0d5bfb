// A worker writes its progress to a file, which outlives it and costs the command no wake-ups. The command reads it
// when a job ends, and so knows of a dead or stuck worker how far it came.
import { closeSync, fstatSync, ftruncateSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../text/input-error";
import type { Outcome, RecordedReport } from "./messages";

/** Where the worker finds it. */
const JOURNAL_FD = 4;

/** A mark is one of these characters, and anything else a line of JSON. */
const JOB_MARK = "+";
const STEP_MARK = ".";

export interface JournalWriter {
  /** Says that the slow work before the first program is done. */
  beginJob(): void;
  /** Without it, a death is put down to a program's first step. */
  beginStep?: () => void;
  addReport(report: RecordedReport): void;
  endProgram(outcome: Outcome): void;
}

export function journalWriter(marksSteps: boolean): JournalWriter {
  const write = (text: string): void => void writeSync(JOURNAL_FD, text);
  const writeLine = (value: object): void => write(`${JSON.stringify(value)}\n`);
  return {
    beginJob: () => write(JOB_MARK),
    beginStep: marksSteps ? () => write(STEP_MARK) : undefined,
    addReport: writeLine,
    endProgram: writeLine,
  };
}

export interface JournalContents {
  outcomes: Outcome[];
  /** Of the program after those: the steps that it began, and its reports. */
  steps: number;
  reports: RecordedReport[];
}

/** The command's end. The file has no name, so nothing is left to remove. */
export class Journal {
  readonly fd: number;

  constructor() {
    try {
      const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
      this.fd = openSync(join(folder, "journal"), "a+");
      rmSync(folder, { recursive: true });
    } catch (error) {
      throw new InputError(`cannot make a temporary file (${(error as Error).message}); set TMPDIR to another folder`);
    }
  }

  /** It grows for as long as the worker makes progress. */
  get size(): number {
    return fstatSync(this.fd).size;
  }

  /** Reads it, and empties it. */
  take(): JournalContents {
    const bytes = Buffer.allocUnsafe(this.size);
    const lines = bytes.toString("utf8", 0, readSync(this.fd, bytes, 0, bytes.length, 0)).split("\n");
    ftruncateSync(this.fd);
    const contents: JournalContents = { outcomes: [], steps: 0, reports: [] };
    for (const [index, line] of lines.entries()) {
      const [marks = ""] = line.split("{", 1);
      contents.steps += marks.replace(JOB_MARK, "").length;
      if (index === lines.length - 1) break;
      const entry = JSON.parse(line.slice(marks.length)) as Outcome | RecordedReport;
      if ("base64" in entry) contents.reports.push(entry);
      else {
        entry.reports = contents.reports.splice(0);
        contents.outcomes.push(entry);
        contents.steps = 0;
      }
    }
    return contents;
  }

  cutTo(size: number): void {
    if (size < this.size) ftruncateSync(this.fd, size);
  }

  close(): void {
    closeSync(this.fd);
  }
}
