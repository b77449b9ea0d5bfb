import { addAbiCommand } from "./abi";
import { addCheckCommand } from "./check";
import { addDecodeCommand } from "./decode";
import { addExecCommand } from "./exec";
import { addFuzzCommand } from "./fuzz";
import { runProgram } from "./program";
import { addRunCommand } from "./run";
import { addSdkCommand } from "./sdk";

void runProgram([
  addRunCommand,
  addDecodeCommand,
  addCheckCommand,
  addAbiCommand,
  addSdkCommand,
  addExecCommand,
  addFuzzCommand,
]);
