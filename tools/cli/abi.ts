import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { generators } from "../bindings";
import { verifyHeader } from "../bindings/verify";
import { differencesOf, verdictText } from "../bindings/verify/verdict-text";
import { EXIT_FINDING } from "./exit-status";
import { fileError } from "./file-error";
import { protectInputs } from "./protect-inputs";
import { writeChunks } from "./write-file";

const LANGUAGES = ["c", "rust", "python", "json"] as const;
/** The command runs from dist/. */
const GOLDEN_VECTORS = join(__dirname, "../fixtures/golden/vectors.json");

async function print(text: string): Promise<void> {
  await writeChunks(undefined, [Buffer.from(text)]);
}

async function verify(path: string): Promise<void> {
  protectInputs(path);
  const header = path === "-" ? "standard input" : path;
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path === "-" ? 0 : path);
  } catch (error) {
    throw fileError(error, "read", header);
  }
  const verdict = verifyHeader(header, bytes);
  await print(verdictText(header, verdict));
  if (differencesOf(verdict).length > 0) process.exitCode = EXIT_FINDING;
}

function goldenVectors(): string {
  try {
    return readFileSync(GOLDEN_VECTORS, "utf8");
  } catch (error) {
    throw fileError(error, "read", GOLDEN_VECTORS);
  }
}

export function addAbiCommand(program: Command): void {
  program
    .command("abi")
    .description("print the struct layouts, bindings or golden vectors, or verify a C header")
    .addOption(new Option("--lang <language>", "print bindings instead of the table").choices(LANGUAGES))
    .addOption(
      new Option("--verify <header>", "compare a C header with the ABI, using $CC and $CFLAGS").conflicts("lang"),
    )
    .addOption(new Option("--golden", "print the golden vectors, as JSON").conflicts(["lang", "verify"]))
    .addHelpText(
      "after",
      "\nExamples:\n  zircon-wake abi --lang rust > zircon_abi.rs\n  zircon-wake abi --verify wake.h\n  zircon-wake abi --golden > golden.json",
    )
    .action(async (options: { lang?: (typeof LANGUAGES)[number]; verify?: string; golden?: boolean }) => {
      if (options.verify !== undefined) return verify(options.verify);
      return print(options.golden ? goldenVectors() : generators[options.lang ?? "table"]());
    });
}
