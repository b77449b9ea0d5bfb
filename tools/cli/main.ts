#!/usr/bin/env node
// `decode` must start fast, so it has small bundles of its own, and Node need not even parse the other commands.
const [command, ...rest] = process.argv.slice(2);
if (command !== "decode") module.require("./all-commands.cjs");
else if (rest.length === 0 || rest.some((argument) => /^-./.test(argument))) module.require("./only-decode.cjs");
else module.require("./plain-decode.cjs");
