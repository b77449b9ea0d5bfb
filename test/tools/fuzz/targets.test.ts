// Other people's kernels, where they differ, lack something or are broken, get a clear answer.
import { describe, expect, test } from "vitest";
import * as ours from "../../../index";
import { describeCampaign, describeFailure } from "../../../tools/fuzz/describe";
import { plantedBugs } from "./planted-bugs";
import { campaignOn } from "./in-process";
import { departing, withCalls } from "./wrappers";

const SUSPEND = "zx_system_suspend_enter";
const kinds = ({ bugs }) => bugs.map(({ finding }) => finding.deviation ?? "rule");
const text = ({ bugs }) => bugs.flatMap(describeFailure).join("\n");

describe("what the RFC leaves open", () => {
  class Renaming extends ours.Kernel {
    constructor(options) {
      super(options);
      const { wakeSources } = this.machine;
      const create = wakeSources.create.bind(wakeSources);
      wakeSources.create = (koid, name) => create(koid, `\x1b${name}`);
    }
  }

  test("another order is a difference from the profile, and the search goes on", async () => {
    const campaign = await campaignOn(departing({ newestFirst: true }), { runs: 200 });
    expect(kinds(campaign)).toEqual(["order"]);
    expect(campaign.programs).toBe(200);
  });

  test("a broken rule is still found behind another order", async () => {
    const campaign = await campaignOn(departing({ newestFirst: true, sourceOutlivesDestroy: true }), { runs: 2000 });
    expect(kinds(campaign).at(-1)).toBe("rule");
    expect(text(campaign)).toContain("zx_interrupt_destroy");
  });

  test("other names are a difference from the profile, and are shown harmlessly", async () => {
    const campaign = await campaignOn({ ...ours, Kernel: Renaming }, { runs: 200 });
    expect(kinds(campaign)).toEqual(["names"]);
    expect(text(campaign)).toContain('"\\x1b');
  });
});

describe("a target that lacks something", () => {
  test("has those calls skipped and listed", async () => {
    const target = withCalls({ zx_port_queue: undefined, zx_resource_create: () => ours.ZX_ERR_BAD_SYSCALL });
    const campaign = await campaignOn(target, { runs: 300 });
    expect(campaign.bugs).toEqual([]);
    expect(campaign.reached.size).toBe(26);
    expect(describeCampaign(campaign)).toContain(
      "Skipped, because the target lacks them: zx_port_queue, zx_resource_create",
    );
  });

  test("has no case counted as swept that lost a step by it", async () => {
    const options = { only: ["zx_port_queue"], runs: 30 };
    expect((await campaignOn(ours, options)).swept.arguments).toBeGreaterThan(0);
    const { swept } = await campaignOn(withCalls({ zx_port_queue: undefined }), options);
    expect(swept).toEqual({ arguments: 0, faults: 0, races: 0 });
  });

  test("may have no threads, and no way to tell a koid", async () => {
    const campaign = await campaignOn(
      { ...withCalls({ zx_object_get_info: undefined }), startSyscall: undefined },
      { runs: 200 },
    );
    expect(text(campaign)).toBe("");
    expect(campaign.exclusions.missing).toEqual(["zx_object_get_info", "startSyscall"]);
  });
});

describe("a finding", () => {
  const throwing = (error) => () => {
    throw error;
  };
  test.each([
    [throwing(new TypeError("no\x1b[2J")), "threw TypeError: no\\x1b[2J"],
    [throwing(null), "threw null"],
    [() => undefined, "undefined"],
    [() => 0n, "the bigint 0"],
    [() => "ZX_OK", 'the string "ZX_OK"'],
    [async () => 0, "a promise"],
  ])("names what a call did instead of returning a status: %#", async (broken, actual) => {
    const { bugs } = await campaignOn(withCalls({ zx_handle_close: broken }), { only: ["zx_handle_close"] });
    expect(bugs).toMatchObject([{ finding: { differences: [{ place: "status", actual }] } }]);
    expect(bugs[0].program.steps.length).toBeLessThan(4);
  });

  test("shows a result that was never written as untouched", async () => {
    const target = withCalls({ zx_object_wait_one: (_, real) => real({ observed: 0n }) });
    expect(text(await campaignOn(target))).toMatch(/observed +\d+ +untouched/);
  });

  test("names a kernel that cannot be made", async () => {
    const campaign = await campaignOn({ ...ours, Kernel: ours.DeadlockError }, { runs: 10 });
    expect(text(campaign)).toMatch(/exception from a new kernel +none +TypeError: .*createProcess/);
  });

  test("names a koid that is used again", async () => {
    class Kernel extends ours.Kernel {
      constructor(options) {
        super(options);
        this.machine.nextKoid = () => 2000n;
      }
    }
    expect(text(await campaignOn({ ...ours, Kernel }, { runs: 10 }))).toMatch(
      /koid of \w+ +a new one from 1024 up +2000/,
    );
  });

  test("names a thread that never hears of its return", async () => {
    const startSyscall = (proc, name, args) => ours.startSyscall(proc, name, args);
    expect(text(await campaignOn({ ...ours, startSyscall }, { runs: 50 }))).toMatch(/status +ZX_\w+ +pending/);
  });

  test.each([
    [`${SUSPEND}: option bit 63 is ignored`, 2],
    [`${SUSPEND}: writes a byte past the entries`, 2],
    ["a wake is lost between two entries", 9],
  ])("is shrunk to a few steps: %s", async (bug, steps) => {
    const { bugs } = await campaignOn(plantedBugs.get(bug), { only: [SUSPEND] });
    expect(bugs[0].program.steps.length).toBeLessThanOrEqual(steps);
  });
});

test("keeping going gives each bug once, however many forms it takes", async () => {
  const target = withCalls({
    zx_port_create: ({ options }, real) => real({ options: options & 1 }),
    [SUSPEND]: ({ options }, real) => real({ options: options & 0xffff_ffffn }),
  });
  const campaign = await campaignOn(target, { keepGoing: true, runs: 300, only: [SUSPEND, "zx_port_create"] });
  expect(campaign.failed).toBeGreaterThan(25);
  expect(campaign.bugs.map(({ rule }) => rule.id.split("/")[0]).sort()).toEqual(["zx_port_create", SUSPEND]);
});
