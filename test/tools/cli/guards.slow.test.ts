// What every command owes its user: no input lost, no failed write ignored, and no control character in a message.
import { spawnSync } from "node:child_process";
import { cpSync, linkSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, cliPath, root, scratchFolder } from "../../support/cli";
import { needLinux, needTools } from "../../support/tools";

/** A folder with one input of each kind, and a shell there in which `zw` is the command. */
function workplace() {
  const cwd = scratchFolder();
  cpSync(join(root, "fixtures/scenarios/tour.yaml"), join(cwd, "s.yaml"));
  cpSync(join(root, "fixtures/device/serial.log"), join(cwd, "log"));
  for (const name of ["a", "b"]) cpSync(join(root, "fixtures/reports/evening.zxwake"), join(cwd, name));
  writeFileSync(join(cwd, "empty.yaml"), "version: 1\n");
  writeFileSync(join(cwd, "program"), "#!/bin/sh\n", { mode: 0o755 });
  writeFileSync(join(cwd, "types.h"), "#include <stdint.h>\n");
  writeFileSync(join(cwd, "target.mjs"), `export * from ${JSON.stringify(join(root, "dist/index.js"))};\n`);
  symlinkSync("s.yaml", join(cwd, "soft"));
  linkSync(join(cwd, "a"), join(cwd, "hard"));
  const prelude = `zw() { "${process.execPath}" "${cliPath}" "$@"; }; `;
  return { cwd, sh: (command: string) => spawnSync("sh", ["-c", prelude + command], { cwd, encoding: "utf8" }) };
}

test.for([
  ["s.yaml", "zw run s.yaml -o s.yaml"],
  ["s.yaml", "zw run s.yaml -o soft"],
  ["s.yaml", "zw run - -o s.yaml < s.yaml"],
  ["s.yaml", "zw run s.yaml >> s.yaml"],
  ["a", "zw run s.yaml --baseline a -o hard"],
  ["target.mjs", "zw run s.yaml --target ./target.mjs -o target.mjs"],
  ["a", "zw decode b a -o hard"],
  ["a", "zw decode - -o a < a"],
  ["a", "zw decode /dev/stdin -o a < a"],
  ["a", "zw decode b --entries a -o a"],
  ["a", "zw decode b --baseline a -o a"],
  ["log", "zw decode --follow - < log >> log"],
  ["a", "zw check a >> a"],
  ["types.h", "zw abi --verify types.h >> types.h"],
  ["program", "zw exec -o program -- ./program"],
  ["program", "PATH=.:$PATH zw exec -o program -- program"],
  ["empty.yaml", "zw exec --scenario empty.yaml -o empty.yaml -- ./program"],
  ["a", "zw exec -o a -- ./program < a"],
  ["target.mjs", "zw fuzz --runs 1 --target ./target.mjs --emit target.mjs"],
])("%s outlives: %s", ([file, command], context) => {
  needLinux(context);
  const { cwd, sh } = workplace();
  const before = readFileSync(join(cwd, file));
  expect(sh(command)).toMatchObject({ status: 2, stderr: expect.stringContaining("it is also an input") });
  expect(readFileSync(join(cwd, file))).toEqual(before);
});

const WRITERS = {
  run: "run s.yaml",
  decode: "decode a",
  check: "check a",
  abi: "abi",

  exec: "exec --format json -- ./program",
  fuzz: "fuzz --runs 1 --seed 1",
  help: "help",
};

test("every command is tried here", () => {
  const listed = cli(["--help"])
    .stdout.split("Commands:")[1]
    .match(/(?<=^ {2})\w+/gm);
  // sdk prints nothing.
  expect(listed.toSorted()).toEqual([...Object.keys(WRITERS), "sdk"].toSorted());
});

test.for([...Object.values(WRITERS), "--version", "decode --follow - < log"])(
  "%s fails on a full disk",
  (command, context) => {
    needLinux(context);
    needTools(context, "sh");
    const { status, stderr } = workplace().sh(`zw ${command} > /dev/full`);
    expect([status, stderr.match(/cannot write standard output: .*no space/gi)?.length]).toEqual([2, 1]);
  },
);

const ODD = "x\x1b[2J\x07\r\u202e\ny";

test.for(
  [
    [ODD],
    ["run", ODD],
    ["run", "fixtures/scenarios/tour.yaml", "--profile", ODD],
    ["run", "fixtures/scenarios/tour.yaml", "--target", ODD],
    ["decode", ODD],
    ["decode", "fixtures/reports/gdb.txt", "-o", `${ODD}/out`],
    ["decode", `--${ODD}`],
    ["check", "--since", ODD, "-"],
    ["abi", "--verify", ODD],
    ["sdk", `package.json/${ODD}`],
    ["exec", "--", ODD],
    ["fuzz", "--target", ODD],
    ["fuzz", "--time", ODD],
  ].map((args) => ({ args })),
)("$args is refused in plain characters", ({ args }) => {
  const { status, stdout, stderr } = cli(args);
  expect(status).toBe(2);
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^y/mu);
});
