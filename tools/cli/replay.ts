// Saves a scenario that replays a failure, and spells the command for it.
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { printable } from "../text/printable";
import { errorCode, fileError } from "./file-error";

export const shellWord = (text: string): string =>
  printable(/^[\w@./:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** Creates `stem.yaml` or, if that is taken, `stem-2.yaml` and so on. The text may hold the name. Returns the name. */
export function saveAsNew(stem: string, textFor: (file: string) => string): string {
  for (let copy = 1; ; copy++) {
    const file = `${stem}${copy === 1 ? "" : `-${copy}`}.yaml`;
    let fd: number | undefined;
    try {
      fd = openSync(file, "wx");
      writeFileSync(fd, textFor(file));
      return file;
    } catch (error) {
      if (fd !== undefined) rmSync(file);
      if (errorCode(error) !== "EEXIST") throw fileError(error, "write", file);
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }
}
