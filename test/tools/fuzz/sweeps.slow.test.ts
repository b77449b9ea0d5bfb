import { describe, expect, test } from "vitest";
import { syscallTable } from "../../../abi/syscall-table";
import { build } from "../../../tools/fuzz/generate/sweeps";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Schedule } from "../../../tools/fuzz/schedule";
import { expectAgreement } from "./agreement";

describe.each(["rfc", "zircon"])("on the %s profile", (profile) => {
  const schedule = new Schedule(profile, 1);
  const programs = schedule.sweeps.arguments.map((sweptCase) => build(sweptCase, profile, STRICT));
  const swept = programs.flatMap(({ steps }) => steps);
  const valuesOf = (name, arg) => new Set(swept.filter((step) => step.name === name).map(({ args }) => args[arg]));

  test("our kernel agrees with the oracle in the sweep of arguments", () => {
    for (const program of programs) expectAgreement(program);
  });

  test("and in the other sweeps, with a sample of the races around a suspend", () => {
    for (let run = 0; run < schedule.fullLength; run += run < schedule.shortLength ? 1 : 10) {
      const { sweep = "arguments" } = schedule.sweptAt(run) ?? {};
      if (sweep !== "arguments") expectAgreement(schedule.program(run, STRICT));
    }
  });

  test("every option of every call takes every single bit", () => {
    for (const [name, { args }] of Object.entries(syscallTable)) {
      const options = args.find((arg) => arg.name === "options");
      if (!options) continue;
      const bits = Array.from({ length: 8 * options.type.size }, (_, bit) => 1n << BigInt(bit));
      expect([...valuesOf(name, "options")], name).toEqual(expect.arrayContaining(bits));
    }
  });

  test("every count takes 0, 1, 2^31 and 2^32 - 1", () => {
    const counts = Object.entries(syscallTable).flatMap(([name, { args }]) =>
      args.filter(({ count }) => count).map(({ count }) => [name, count]),
    );
    expect(counts).toHaveLength(3);
    for (const [name, count] of counts) {
      expect([...valuesOf(name, count)], name).toEqual(expect.arrayContaining([0n, 1n, 2n ** 31n, 2n ** 32n - 1n]));
    }
  });
});
