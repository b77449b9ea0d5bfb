import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../support/cli";

/** What the real tool prints for a file of these bytes. */
export function dumpWith(command: string, bytes: Uint8Array) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "report.bin"), bytes);
  return execFileSync("sh", ["-c", `${command} report.bin`], { cwd, encoding: "utf8" });
}

/** What gdb prints for these bytes, as a global in an object file, with each unit size. */
export function gdbDumps(bytes: Uint8Array) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "report.c"), `unsigned char report[] = {${bytes.join()}};`);
  execFileSync("cc", ["-shared", "-o", "report.so", "report.c"], { cwd });
  const commands = Object.entries({ b: 1, w: 4, g: 8 }).map(
    ([unit, size]) => `x/${bytes.length / size}x${unit} &report`,
  );
  const script = commands.flatMap((command) => ["-ex", `echo (gdb) ${command}\\n`, "-ex", command]);
  return execFileSync("gdb", ["-nx", "-batch", ...script, "report.so"], { cwd, encoding: "utf8" }).split(/^(?=\(gdb)/m);
}

/** Debian has no zxdb, so this prints what its `mem-read` does. */
export function zxdbDump(bytes: Uint8Array, lastBar = "|") {
  let text = "";
  for (let at = 0; at < bytes.length; at += 16) {
    const row = [...bytes.subarray(at, at + 16)];
    const digits = row.map((byte, index) => (index === 8 ? "-" : " ") + byte.toString(16).padStart(2, "0")).join("");
    const characters = row.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : " ")).join("");
    text += `0x${(0x7000 + at).toString(16)}: ${digits.padEnd(48)}  ${row.length < 16 ? lastBar : "|"}${characters}\n`;
  }
  return text;
}
