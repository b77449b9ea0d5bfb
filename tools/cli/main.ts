#!/usr/bin/env node
import { addDecodeCommand } from "./decode";
import { runProgram } from "./program";

// `decode` must start fast, so the other commands are in a second bundle, which Node then need not even parse.
if (process.argv[2] === "decode") void runProgram([addDecodeCommand]);
else module.require("./all-commands.cjs");
