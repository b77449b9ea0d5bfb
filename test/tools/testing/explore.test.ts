import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as zw from "../../../index";
import { explore, ExploreError, type ExploreOptions, seconds, type Simulation } from "../../../tools/testing/index";
import { root, scratchFolder } from "../../support/cli";

afterEach(() => vi.restoreAllMocks());

const failureOf = (run: Promise<unknown>) => run.then(expect.unreachable, (error: ExploreError) => error);

function serve({ client }: Simulation, ...lines: number[]) {
  return lines.map((irq) => {
    const source = client.createSource({ irq });
    void (async () => {
      for (;;) {
        await source.wait();
        source.ack();
      }
    })();
    return source.koid;
  });
}

const suspendOnce =
  (...lines: number[]) =>
  async (sim: Simulation) => {
    serve(sim, ...lines);
    return sim.client.suspend({ timeout: seconds(1) });
  };

describe("the example manager", () => {
  const example = "fixtures/examples/power_manager.mjs";

  async function exploreEdited(edits: string[][], options: ExploreOptions) {
    let source = readFileSync(join(root, example), "utf8");
    for (const [from, to] of [['"zircon-wake"', JSON.stringify(join(root, "index.ts"))], ...edits]) {
      expect(source).toContain(from);
      source = source.replace(from, to);
    }
    const file = join(scratchFolder(), "manager.mjs");
    writeFileSync(file, source);
    const { PowerManager } = await import(file);
    return explore(async (sim) => {
      const manager = new PowerManager(sim.client, serve(sim, 32, 45));
      await manager.cycle();
      sim.quiet();
      await manager.cycle();
      for (const { irq, koid } of sim.signals) assert(manager.seen.has(koid), `lost IRQ ${irq}`);
    }, options);
  }

  test("passes its own test, under Node's test runner", () => {
    const args = ["--test", "--test-reporter=tap", example.replace(".mjs", ".test.mjs")];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
    expect([status, /^# pass (\d+)/m.exec(stdout)?.[1]], stdout).toEqual([0, "2"]);
  });

  const onlyRetries = ["for (const koid of this.koids) this.seen.add(koid);", ""];

  test.each<[string, string[][], ExploreOptions, RegExp]>([
    [
      "discarding a wake that came just before",
      [["minutes(1), capacity", "minutes(1), capacity, discard: true"]],
      {},
      /^the test fails when IRQ 32 fires just before suspend 1: lost IRQ 32\n/,
    ],
    [
      "reading only the first entry",
      [
        ["capacity = 1", "capacity = 8"],
        ["of entries)", "of entries.slice(0, 1))"],
      ],
      {},
      /^the test fails when IRQ 32 fires while suspend 1 resumes: lost IRQ 32\n/,
    ],
    [
      "not draining a small buffer",
      [["if (header.unreported_wake_report_entries > 0) await this.#drain();", ""]],
      {},
      /^the test fails when IRQ \d+ fires [^,]*, and then IRQ \d+ fires [^,]*: lost IRQ/,
    ],
    [
      "not handling a fault",
      [["!(error instanceof ZxError)", "true"]],
      { faults: true },
      /^the test fails when the copy of the entries faults in the report of suspend 1: .*ZX_ERR_INVALID_ARGS/,
    ],
    [
      "relying on a retry under the zircon profile",
      [onlyRetries],
      { faults: true, profile: "zircon" },
      /^the test fails when IRQ 32 fires [^,]*, and then the copy of .* faults .*: lost IRQ 32\n/,
    ],
  ])("%s is found, and its schedule replays it", async (_, edits, options, story) => {
    const error = await failureOf(exploreEdited(edits, options));
    expect(error).toBeInstanceOf(ExploreError);
    expect([error.name, error.message]).toEqual(["ExploreError", expect.stringMatching(story)]);
    expect(error.message).toContain((error.cause as Error).message);

    const replay = { ...options, replay: error.schedule };
    expect((await failureOf(exploreEdited(edits, replay))).message).toBe(error.message);
    expect(await exploreEdited([], replay)).toEqual({ runs: 1 });
  });

  test("a retry is enough under the rfc profile", async () => {
    expect((await exploreEdited([onlyRetries], { faults: true })).runs).toBeGreaterThan(100);
  });
});

describe("the placements", () => {
  test("one pulse falls once in each phase of a suspend", async () => {
    const phases: string[] = [];
    await explore(
      async (sim) => {
        let isInReport = false;
        sim.kernel.betweenEntries(() => (isInReport = sim.signals.length > 0));
        const { header } = await suspendOnce(7)(sim);
        const start = header.suspend_start_time;
        const deadline = start + seconds(1);
        for (const { time } of sim.signals) {
          if (time <= start) phases.push(time < start ? "before" : "start");
          else if (time < deadline) phases.push(time < start + 1_000_000n ? "entering" : "asleep");
          else phases.push(time < header.report_time ? "resuming" : isInReport ? "in the report" : "after the report");
        }
      },
      { signals: 1 },
    );
    expect(phases).toEqual(["before", "start", "entering", "asleep", "resuming", "in the report", "after the report"]);
  });

  test("fewer events come first, and no placement comes twice", async () => {
    const runs: string[][] = [];
    const result = await explore(async (sim) => {
      const { entries } = await suspendOnce(1, 2)(sim);
      runs.push(sim.signals.map(({ irq, time }) => `${irq}@${time}/${entries.length}`));
    });
    const counts = runs.map((run) => run.length);
    expect(counts).toEqual(counts.toSorted());
    // Seven places on each of two lines.
    expect([0, 1].map((count) => counts.filter((own) => own === count).length)).toEqual([1, 14]);
    expect([counts.at(-1), result.runs]).toEqual([2, runs.length]);
  });

  test("each of the three copies faults once", async () => {
    const statuses: number[] = [];
    const attempt = (sim: Simulation) => suspendOnce(1)(sim).catch(({ status }) => statuses.push(status));
    expect(await explore(attempt, { signals: 0, faults: true })).toEqual({ runs: 4 });
    expect(statuses).toEqual(Array(3).fill(zw.ZX_ERR_INVALID_ARGS));
  });

  test("a suspend that is made only after a pulse is explored too", async () => {
    const error = await failureOf(
      explore(async (sim) => {
        await suspendOnce(1)(sim);
        if (sim.signals.length !== 1) return;
        await sim.client.suspend({ timeout: seconds(1) });
        assert.equal(sim.signals.length, 1);
      }),
    );
    expect(error.schedule).toBe("irq1@suspend1:before,irq1@suspend2:before");
  });

  test("nothing is added after quiet, and virtual sources are left alone", async () => {
    const { runs } = await explore(
      async (sim) => {
        sim.client.createSource({ virtual: true });
        await suspendOnce(1)(sim);
        sim.quiet();
        await sim.client.suspend({ timeout: seconds(1) });
      },
      { signals: 1 },
    );
    expect(runs).toBe(8);
  });

  test("raw calls are explored as the client's are", async () => {
    const { runs } = await explore(
      async (sim) => {
        serve(sim, 1);
        const cpu = sim.proc.grantResource(zw.ZX_RSRC_KIND_SYSTEM, zw.ZX_RSRC_SYSTEM_CPU_BASE);
        const at = sim.proc.memory.map(new ArrayBuffer(1024));
        assert.equal(await sim.zx.zx_system_suspend_enter(cpu, seconds(1), 0n, at, at + 24n, 4, at + 1000n), zw.ZX_OK);
      },
      { signals: 1 },
    );
    expect(runs).toBe(8);
  });

  test("a deadlock is a failure like any other", async () => {
    const error = await failureOf(
      explore(async (sim) => {
        await suspendOnce(1)(sim);
        if (sim.signals.length > 0) await new Promise(() => {});
      }),
    );
    expect([error.schedule, error.cause]).toEqual(["irq1@suspend1:before", expect.any(zw.DeadlockError)]);
  });

  test("a test that fails with nothing added says so", async () => {
    const error = await failureOf(explore(() => Promise.reject("plain text")));
    expect(error.message).toMatch(/^the test fails when no signal or fault is added: plain text\n/);
    expect((await failureOf(explore(() => assert.fail(), { replay: error.schedule }))).schedule).toBe("none");
  });
});

describe("no silent pass", () => {
  test("a test whose calls change from run to run is told so", async () => {
    let run = 0;
    const drifting = (sim: Simulation) => sim.sleep(run++).then(() => suspendOnce(1)(sim));
    await expect(explore(drifting)).rejects.toThrow(/does not repeat itself.*other calls/);
  });

  test("a test that fails once and then passes is told so", async () => {
    let run = 0;
    const flaky = (sim: Simulation) => suspendOnce(1)(sim).then(() => assert.notEqual(++run, 3));
    await expect(explore(flaky)).rejects.toThrow(/does not repeat itself.*failed once and then passed/);
  });

  test("the limit on runs rejects, and can be raised", async () => {
    await expect(explore(suspendOnce(1), { signals: 1, maxRuns: 7 })).rejects.toThrow(/limit of 7 runs.*Raise maxRuns/);
    expect(await explore(suspendOnce(1), { signals: 1, maxRuns: 8 })).toEqual({ runs: 8 });
    expect(await explore(suspendOnce(1), { signals: 1, maxRuns: Infinity })).toEqual({ runs: 8 });
  });

  test.each<[string, (sim: Simulation) => unknown]>([
    ["had no physical wake source", (sim) => suspendOnce()(sim).catch(String)],
    ["did not wait for a suspend", (sim) => void suspendOnce(1)(sim)],
    [
      "only made suspends that failed (ZX_ERR_BAD_HANDLE)",
      (sim) => (serve(sim, 1), sim.zx.zx_system_suspend_enter(0, seconds(1), 0n, 0n, 0n, 0, 0n)),
    ],
  ])("a test that %s gets a warning", async (reason, idle) => {
    const warn = vi.spyOn(console, "warn").mockReturnValue();
    await explore(idle, { faults: true });
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(`tried no race, because the test ${reason}`));
  });

  test("state that builds up from run to run is not blamed on a placement", async () => {
    let run = 0;
    const leaky = (sim: Simulation) => suspendOnce(1)(sim).then(() => assert(++run < 3));
    await expect(explore(leaky)).rejects.toThrow(/does not repeat itself.*passed at first and later failed/);
  });

  test.each([
    ["irq1@suspend2:asleep", /never gets to where IRQ 1 fires while suspend 2 is asleep/],
    ["irq9@suspend1:asleep", /never gets to where IRQ 9 fires/],
    ["fault@suspend1+1:header", /never gets to where the copy of the header faults in report 1 after suspend 1/],
    ["irq1@suspend1:napping", /"irq1@suspend1:napping" is not an event of a schedule/],
    ["", /"" is not an event/],
    [5, /replay must be a string/],
  ])("the schedule %j is refused", async (replay, message) => {
    await expect(explore(suspendOnce(1), { replay: replay as string })).rejects.toThrow(message);
  });

  test.each([{ signals: -1 }, { signals: 1.5 }, { faults: "yes" }, { maxRuns: 0 }, { profile: "linux" }])(
    "the options %j are refused",
    async (options) => {
      await expect(explore(suspendOnce(1), options as never)).rejects.toThrow(Object.keys(options)[0]);
    },
  );
});
