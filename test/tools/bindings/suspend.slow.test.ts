import { execFileSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { generators } from "../../../tools/bindings";
import { cli, root, scratchFolder } from "../../support/cli";
import { exec, RTC_AT_ONE_HOUR } from "../../support/native";
import { needTools } from "../../support/tools";

const WOKEN = `1 entry: IRQ 32 at ${3600 * 1e9}, key ${2n ** 64n - 1n}\n`;

function workshop() {
  const cwd = scratchFolder();
  cpSync(join(root, "test/tools/bindings/programs"), cwd, { recursive: true });
  cli(["sdk", "sdk"], { cwd });
  const build = (tool: string, ...args: string[]) => execFileSync(tool, args, { cwd });
  return {
    build,
    write: (name: string, text: string) => writeFileSync(join(cwd, name), text),
    buildRuntime: (...args: string[]) =>
      build("cc", "-fPIC", "-pthread", "-Isdk/include", "sdk/zircon_host.c", ...args),
    run: (...command: string[]) => exec(["--scenario", RTC_AT_ONE_HOUR, "--", ...command], { cwd }),
  };
}

describe.runIf(process.platform === "linux")("on Linux, which exec needs", () => {
  test("a Rust program suspends through its bindings", (context) => {
    needTools(context, "cc", "rustc");
    const { write, build, buildRuntime, run } = workshop();
    write("abi.rs", generators.rust());
    buildRuntime("-c", "-o", "zircon_host.o");
    build("rustc", "--edition=2021", "-Adead_code", "-Clink-arg=zircon_host.o", "-Clink-arg=-lc", "suspend.rs");
    expect(run("./suspend")).toMatchObject({ status: 0, stdout: WOKEN });
  });

  test("a Python program suspends through its bindings", (context) => {
    needTools(context, "cc", "python3");
    const { write, buildRuntime, run } = workshop();
    write("abi.py", generators.python());
    buildRuntime("-shared", "-o", "libzircon_host.so");
    expect(run("python3", "suspend.py")).toMatchObject({ status: 0, stdout: WOKEN });
  });
});
