import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../text/input-error";
import { fileError } from "./file-error";
import { checkWritable, writeChunks } from "./write-file";

async function writeSdk(folder: string): Promise<void> {
  if (folder === "") throw new InputError("the name of the folder is empty");
  const { sdkFiles } = await import("../native/sdk");
  const files = Object.entries(sdkFiles()).map(([path, text]) => ({ path: join(folder, path), text }));
  // Every place is checked first, so that a refusal does not leave files of two versions side by side.
  for (const { path } of files) {
    try {
      mkdirSync(dirname(path), { recursive: true });
    } catch (error) {
      throw fileError(error, "write", path);
    }
    checkWritable(path);
  }
  for (const { path, text } of files) await writeChunks(path, [Buffer.from(text)]);
}

const EXAMPLE = `
Example:
  zircon-wake sdk sdk
  cc -I sdk/include app.c sdk/zircon_host.c -pthread -o app
  zircon-wake exec -- ./app`;

export function addSdkCommand(program: Command): void {
  program
    .command("sdk")
    .description("write the C headers, and the runtimes for exec and for fuzz")
    .argument("<dir>", "the folder for include/zircon/, zircon_host.c and wake_target.c")
    .addHelpText("after", EXAMPLE)
    .action(writeSdk);
}
