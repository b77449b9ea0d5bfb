import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkWritable, writeChunks } from "../../../tools/cli/write-file";
import { scratchFolder } from "../../support/cli";

const chunks = [Buffer.from("ne"), Buffer.from("w")];

test("a failure keeps the old file and leaves no other", async () => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, "out"), "old");
  function* failing() {
    yield* chunks;
    throw new Error("midway");
  }
  await expect(writeChunks(join(folder, "out"), failing())).rejects.toThrow("midway");
  expect(fs.readdirSync(folder)).toEqual(["out"]);
  expect(fs.readFileSync(join(folder, "out"), "utf8")).toBe("old");
});

test("a link stays a link, dangling or not, and the file keeps its mode", async () => {
  const folder = scratchFolder();
  const [link, target] = [join(folder, "link"), join(folder, "target")];
  fs.symlinkSync("target", link);
  await writeChunks(link, [Buffer.from("first")]);
  fs.chmodSync(target, 0o600);
  await writeChunks(link, chunks);
  expect(fs.readlinkSync(link)).toBe("target");
  expect([fs.readFileSync(target, "utf8"), fs.statSync(target).mode & 0o777]).toEqual(["new", 0o600]);
});

test("a FIFO is written to, not replaced", async () => {
  const fifo = join(scratchFolder(), "fifo");
  execFileSync("mkfifo", [fifo]);
  const [received] = await Promise.all([readFile(fifo, "utf8"), writeChunks(fifo, chunks)]);
  expect([received, fs.statSync(fifo).isFIFO()]).toEqual(["new", true]);
});

test("a destination that cannot work is named with the cause", () => {
  const folder = scratchFolder();
  expect(() => checkWritable(folder)).toThrow(`cannot write ${folder}: it is a directory`);
  expect(() => checkWritable(join(folder, "no/out"))).toThrow(/cannot write .*no\/out: no such file or directory/);
});
