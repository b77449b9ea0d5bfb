// No JavaScript target can take the command down, and no replay is saved that passes.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cli, cliPath, root } from "../../support/cli";
import { needLinux } from "../../support/tools";
import { folderWithTarget, replaysIn, TARGET } from "./modules";

const FUZZ = ["fuzz", "--target", TARGET, "--seed", "1", "--only", "zx_port_create"];
const portCreate = (statement) => ({
  zx_port_create: `(options, out) => { ${statement}; return zx.zx_port_create(options, out); }`,
});

test("a target that exits with 0 is a finding, in the campaign and in its replay", () => {
  const cwd = folderWithTarget(portCreate('if (options > 1) { console.log("bye\\x1b[2J"); process.exit(0); }'));
  const { status, stdout, stderr } = cli([...FUZZ, "--jobs", "1"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/1\. zx_port_create.*\n.*\n +result +a return +exited with status 0/);
  expect(stderr).toContain("The target printed:\nbye\\x1b[2J\n");
  const replay = cli(["run", ...replaysIn(stdout), "--target", TARGET], { cwd });
  expect(replay).toMatchObject({ status: 1, stderr: expect.stringContaining("exited with status 0") });
});

test("a saved finding that needs earlier programs still fails, and only with them", () => {
  const finding = join(root, "fixtures/formats/finding-earlier-v1.yaml");
  const abortsAfter = (calls) =>
    folderWithTarget(portCreate(`if (++calls > ${calls}) process.abort()`), "let calls = 0;");
  const replay = cli(["run", finding, "--target", TARGET], { cwd: abortsAfter(20) });
  expect(replay).toMatchObject({ status: 1, stderr: expect.stringContaining("was killed by SIGABRT") });
  expect(cli(["run", finding, "--target", TARGET], { cwd: abortsAfter(21) }).status).toBe(0);
  expect(cli(["run", finding]).status).toBe(0);
});

test("a target that runs out of memory is a finding", () => {
  const cwd = folderWithTarget(portCreate("for (const kept = []; ; ) kept.push(Array(1e5).fill(1))"));
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=100" };
  const finding = join(root, "fixtures/formats/finding-earlier-v1.yaml");
  const replay = cli(["run", finding, "--target", TARGET], { cwd, env });
  expect(replay).toMatchObject({ status: 1, stderr: expect.stringMatching(/out of memory[^]*was killed by/) });
});

test("a failure that never recurs is a finding with no replay", () => {
  const cwd = folderWithTarget(
    portCreate('if (options > 1 && !fs.existsSync("seen")) return fs.writeFileSync("seen", ""), 0'),
    'import fs from "node:fs";',
  );
  const { status, stdout } = cli([...FUZZ, "--jobs", "1"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/does not recur by itself .* No replay was saved\.\n$/);
  expect(readdirSync(cwd).sort()).toEqual([TARGET, "seen"]);
});

test("a target that exits while it loads is a finding", () => {
  const { status, stdout } = cli(FUZZ, { cwd: folderWithTarget({}, "process.exit(0);") });
  expect({ status, stdout }).toEqual({
    status: 1,
    stdout: "The target exited with status 0 while it was being loaded.\n",
  });
});

test("--time ends a campaign", () => {
  const { status, stdout } = cli(["fuzz", "--time", "1s", "--profile", "zircon", "--jobs", "1"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/profile zircon[^]*\n[1-9][\d,]* calls in /);
});

test("a command that is killed outright leaves no process behind, though the target is stuck", async (context) => {
  needLinux(context);
  const cwd = folderWithTarget(
    portCreate('if (options > 1) for (fs.writeFileSync("pid", String(process.pid)); ; )'),
    'import fs from "node:fs";',
  );
  const command = spawn(process.execPath, [cliPath, ...FUZZ, "--jobs", "1"], { cwd });
  onTestFinished(() => void command.kill());
  const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");
  await expect.poll(() => read(join(cwd, "pid")), { timeout: 60_000 }).not.toBe("");
  command.kill("SIGKILL");
  // An orphan stays a zombie where nothing reaps it.
  await expect.poll(() => read(`/proc/${read(join(cwd, "pid"))}/stat`), { timeout: 10_000 }).toMatch(/^$|\) Z /);
});
