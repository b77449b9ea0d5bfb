import { readFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { generators } from "../bindings";
import { verifyHeader } from "../bindings/verify";
import { plural, printable } from "../text/printable";
import { EXIT_FINDING } from "./exit-status";
import { fileError } from "./file-error";
import { writeChunks } from "./write-file";

const LANGUAGES = ["c", "rust", "python", "json"] as const;

async function print(text: string): Promise<void> {
  await writeChunks(undefined, [Buffer.from(text)]);
}

async function verify(path: string): Promise<void> {
  const header = path === "-" ? "standard input" : path;
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path === "-" ? 0 : path);
  } catch (error) {
    throw fileError(error, "read", header);
  }
  const { structs, constants, differences } = verifyHeader(header, bytes);
  const outcome = differences.length === 0 ? "matches the ABI" : `has ${plural(differences.length, "difference")}`;
  const checked = `Checked ${structs.join(", ")} and ${plural(constants, "constant")}.`;
  await print([`${printable(header)} ${outcome}`, ...differences.map((line) => `  ${line}`), checked, ""].join("\n"));
  if (differences.length > 0) process.exitCode = EXIT_FINDING;
}

export function addAbiCommand(program: Command): void {
  program
    .command("abi")
    .description("print the struct layouts or bindings for them, or verify a C header")
    .addOption(new Option("--lang <language>", "print bindings instead of the table").choices(LANGUAGES))
    .addOption(
      new Option("--verify <header>", "compare a C header with the ABI, using $CC and $CFLAGS").conflicts("lang"),
    )
    .addHelpText(
      "after",
      "\nExamples:\n  zircon-wake abi --lang rust > zircon_abi.rs\n  zircon-wake abi --verify wake.h",
    )
    .action(async (options: { lang?: (typeof LANGUAGES)[number]; verify?: string }) => {
      if (options.verify !== undefined) return verify(options.verify);
      return print(generators[options.lang ?? "table"]());
    });
}
