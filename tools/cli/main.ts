#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError } from "../reports/input-error";
import { addCheckCommand } from "./check";
import { addDecodeCommand } from "./decode";
import { addAbiCommand } from "./abi";
import { addExecCommand } from "./exec";
import { EXIT_BAD_INPUT } from "./exit-status";
import { addFuzzCommand } from "./fuzz";
import { addRunCommand } from "./run";
import { addSdkCommand } from "./sdk";

const program = new Command("zircon-wake")
  .description("Simulate, read and check Zircon's wake reports (Fuchsia RFC-0272).")
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();

addRunCommand(program);
addDecodeCommand(program);
addCheckCommand(program);
addAbiCommand(program);
addSdkCommand(program);
addExecCommand(program);
addFuzzCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (error instanceof InputError) {
    console.error(`zircon-wake: ${error.message}`);
    process.exitCode = EXIT_BAD_INPUT;
  } else {
    throw error;
  }
}
