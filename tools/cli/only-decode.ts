import { addDecodeCommand } from "./decode";
import { runProgram } from "./program";

void runProgram([addDecodeCommand]);
