// What /proc says about the program. A thread can end at any moment, so every read may come to nothing.
import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, readSync } from "node:fs";

export function unlessGone<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Error && "errno" in error) return undefined;
    throw error;
  }
}

export const readProc = (path: string): string | undefined => unlessGone(() => readFileSync(`/proc/${path}`, "latin1"));

export const numberedEntries = (path: string): number[] =>
  (unlessGone(() => readdirSync(`/proc/${path}`)) ?? []).map(Number).filter(Number.isInteger);

/** A field of a `stat` file, numbered as in proc(5). The second is a name, which may hold anything. */
export function statField(stat: string | undefined, field: number): number {
  return Number(stat?.slice(stat.lastIndexOf(")") + 2).split(" ", field)[field - 3]);
}

const scratch = Buffer.alloc(16 * 1024);

/** A file that is read often, so it stays open. */
export class ProcFile {
  readonly #descriptor: number | undefined;

  constructor(path: string) {
    this.#descriptor = unlessGone(() => openSync(`/proc/${path}`, "r"));
  }

  /** The text from `position`, up to a page of it. */
  read(position = 0): string | undefined {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return undefined;
    return unlessGone(() => scratch.toString("latin1", 0, readSync(descriptor, scratch, 0, scratch.length, position)));
  }

  /** All of a text that may be longer than a page. */
  readPages(): string {
    let text = "";
    for (let page = this.read(); page; page = this.read(text.length)) text += page;
    return text;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }
}

/** A field of a `status` file, such as `SigCgt`. */
export function statusField(status: string | undefined, name: string): string | undefined {
  return new RegExp(`^${name}:\\s*(.*)`, "m").exec(status ?? "")?.[1];
}

/** The id that a process or a thread has in its own PID namespace, given its folder in /proc. */
export function innermostId(path: string): number {
  const status = readProc(`${path}/status`);
  return Number((statusField(status, "NSpid") ?? statusField(status, "Pid"))?.split("\t").at(-1));
}

export const readProcLink = (path: string): string | undefined => unlessGone(() => readlinkSync(`/proc/${path}`));
