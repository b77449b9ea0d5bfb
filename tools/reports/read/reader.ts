// Turns files of every form into reports. Each form is one `Reader`, and has one row in the table of forms.ts.
import type { ExactReport } from "../exact-report";
import { type Boot, joinBoots } from "./boots";
import type { Input } from "./input";

/** Every form that `--from` can name. A dump is always recognised, and the form is that of its bytes. */
export const FORMS = ["raw", "holder", "capture", "json"] as const;

/** What a file, or the bytes in a dump, hold. */
export type Form = (typeof FORMS)[number];

/** What the user has said about a file, and where to send what is said back. */
export interface OpenOptions {
  readonly from?: Form | undefined;
  readonly count?: number | undefined;
  readonly entries?: Input | undefined;
  /** Take the whole reports of a cut file, and give a notice of what was left. */
  readonly salvage?: boolean | undefined;
  /** The most entries of one report that there is memory for, if that is fewer than `MAX_ENTRIES`. */
  readonly entryRoom?: number | undefined;
  readonly onNotice?: ((notice: string) => void) | undefined;
}

export interface ReadContext extends Omit<OpenOptions, "onNotice"> {
  /** Tells the user of something that is no reason to refuse. Call it in `read`, and not again on each walk. */
  readonly notify: (input: Pick<Input, "name">, message: string) => void;
  /** Reads what was wrapped in the input, such as the bytes in a dump, with whichever reader knows it. */
  readonly open: (inner: Input) => Reading;
}

/** The reports of one file, in order. It can be walked many times. */
export interface Reading extends Iterable<ExactReport> {
  /** The same, boot by boot, from a file that tells more of its boots than its reports hold. */
  readonly boots?: readonly Boot[];
  /** Why a sound file has no reports. It is refused for that, unless another file has some. */
  readonly lack?: string | undefined;
}

/** `lack` is what to say if the boots have no reports. */
export function readingOf(boots: readonly Boot[], lack?: string): Reading {
  const isEmpty = boots.every(({ start, end }) => start === end);
  return { boots, lack: isEmpty ? lack : undefined, [Symbol.iterator]: () => joinBoots(boots) };
}

/** The start of an input, by which most forms are known. */
export interface Head {
  readonly bytes: Uint8Array;
  /** The same as text, if it is text. */
  readonly text: string | undefined;
}

export interface Reader {
  /** The name of a form that bears a mark and has its own counts. `--from` must agree, and `--count` is refused. */
  readonly form?: string;
  /** An archive holds other files. What is wrong with it is said before what is wrong with the flags. */
  readonly isArchive?: true;
  /** Does this look like mine? The first reader to say so gets it. */
  recognises(head: Head, input: Input, context: ReadContext): boolean;
  /** Checks the whole input before it returns, so that a refusal comes before any report. */
  read(input: Input, context: ReadContext): Reading;
}
