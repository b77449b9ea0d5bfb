import * as fs from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { isatty, ReadStream } from "node:tty";
import { InputError } from "../text/input-error";
import { type Input, inputOf, LARGE_FORMS, MAX_WHOLE_SIZE, MIB, refusal } from "../reports/read/input";
import { mayBeLarge } from "../reports/read/open";
import { fileError } from "./file-error";
import type { Progress } from "./progress";

/** A longer stream waits in a temporary file, not in memory. */
const MAX_HELD_SIZE = 8 * MIB;

function seekable(name: string, descriptor: number, size: number, progress: Progress): Input {
  return {
    name,
    size,
    read(offset, length) {
      progress.update(offset, size);
      // Every byte is filled below, so none need be zeroed first.
      const bytes = new Uint8Array(Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, size - offset))).buffer);
      for (let filled = 0; filled < bytes.length;) {
        let count: number;
        try {
          count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, offset + filled);
        } catch (error) {
          throw fileError(error, "read", name);
        }
        if (count === 0) throw refusal({ name }, `it was cut off at offset ${offset + filled} while being read`);
        filled += count;
      }
      return bytes;
    },
  };
}

/** A file with no name, which goes when the process does. */
function anonymousFile(): number {
  const folder = fs.mkdtempSync(join(tmpdir(), "zircon-wake-"));
  const descriptor = fs.openSync(join(folder, "input"), "w+", 0o600);
  fs.rmSync(folder, { recursive: true });
  return descriptor;
}

/** Reads a pipe or a device to its end, since the formats walk their input more than once. */
async function spool(name: string, stream: AsyncIterable<Buffer>, progress: Progress): Promise<Input> {
  const held: Buffer[] = [];
  let size = 0;
  let descriptor: number | undefined;
  let isChecked = false;
  for await (const chunk of stream) {
    held.push(chunk);
    size += chunk.length;
    if (size <= MAX_HELD_SIZE) continue;
    try {
      descriptor ??= anonymousFile();
      for (const bytes of held.splice(0)) fs.writeFileSync(descriptor, bytes);
    } catch (error) {
      throw fileError(error, "write", `a temporary copy of ${name} in ${tmpdir()}`);
    }
    if (isChecked || size <= MAX_WHOLE_SIZE) continue;
    // An endless stream of anything else must not fill the disk.
    isChecked = mayBeLarge(seekable(name, descriptor, size, progress));
    if (isChecked) continue;
    const start = `its first ${MAX_WHOLE_SIZE / MIB} MiB`;
    throw refusal({ name }, `${LARGE_FORMS}, and ${start} are none of these. If it is a log, save it to a file first`);
  }
  if (descriptor !== undefined) return seekable(name, descriptor, size, progress);
  return inputOf(name, new Uint8Array(Buffer.concat(held)));
}

export function nameOf(path: string): string {
  if (path === "") throw new InputError("the name of the input file is empty");
  return path === "-" ? "standard input" : path;
}

/** Opens a file, or standard input for `-`. It stays open until the process ends. */
export async function openInput(path: string, progress: Progress): Promise<Input> {
  const name = nameOf(path);
  try {
    if (path === "-") {
      if (isatty(0)) console.error("Paste the log or the dump, then press Ctrl-D on a line of its own.");
      return await spool(name, process.stdin, progress);
    }
    const descriptor = fs.openSync(path, "r");
    const stats = fs.fstatSync(descriptor);
    if (stats.isFile() && stats.size > 0) return seekable(name, descriptor, stats.size, progress);
    return await spool(name, fs.createReadStream("", { fd: descriptor }), progress);
  } catch (error) {
    throw fileError(error, "read", name);
  }
}

/** Opens a file to read as it arrives. A read that waits on a pipe or a serial port does not keep the process alive. */
export function openStream(path: string): Readable {
  if (path === "-") return process.stdin;
  try {
    const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOCTTY);
    if (isatty(fd)) return new ReadStream(fd);
    return fs.fstatSync(fd).isFIFO() ? new Socket({ fd, writable: false }) : fs.createReadStream("", { fd });
  } catch (error) {
    throw fileError(error, "read", nameOf(path));
  }
}
