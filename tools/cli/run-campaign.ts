import { randomInt } from "node:crypto";
import { constants } from "node:os";
import { Campaign, type CampaignOptions, MAX_DEATHS } from "../fuzz/campaign";
import { count, describeCampaign } from "../fuzz/describe";
import { DiedLoading, Stopped } from "../fuzz/worker/messages";
import { SYSCALL_NAMES } from "../programs/program";
import { parseDuration } from "../text/duration";
import { InputError } from "../text/input-error";
import { plural, printable, quote } from "../text/printable";
import { EXIT_FINDING } from "./exit-status";
import { createWorker, describeOutput, findTarget } from "./find-target";
import { onInterruption } from "./interruption";
import { defaultJobs } from "./jobs";
import { protectInputs } from "./protect-inputs";
import { StatusLine } from "./status-line";
import { checkWritable, isStandardOutput, writeChunks } from "./write-file";

export interface FuzzOptions extends Partial<Omit<CampaignOptions, "time" | "emit" | "cores">> {
  target?: string;
  time?: string;
  emit?: string;
}

/** A shell reports a command that a signal ended as this plus the signal's number. */
const EXIT_SIGNAL_BASE = 128;

type Say = (...lines: string[]) => void;

function millisecondsOf(time: string): number {
  const nanoseconds = parseDuration(time);
  if (typeof nanoseconds === "string") throw new InputError(`--time ${quote(time)} ${nanoseconds}`);
  if (nanoseconds === 0n) throw new InputError("--time must be more than 0");
  return Number(nanoseconds) / 1e6;
}

/** Runs the campaign, shows its progress, and gives the programs that it emits. */
async function* drive(campaign: Campaign): AsyncGenerator<Uint8Array> {
  const status = new StatusLine();
  for await (const lines of campaign.batches()) {
    yield Buffer.from(lines);
    const { elapsed, progress, tally } = campaign;
    const found = tally.bugs.length > 0 ? `, ${plural(tally.bugs.length, "finding")}` : "";
    status.show(
      `${Math.floor(100 * progress)}%: ${count(tally.calls)} calls in ${Math.round(elapsed / 1000)} s${found}`,
    );
  }
  status.clear();
}

/** It goes to standard error, since addresses and process ids differ from one campaign to the next. */
function showOutput(output: string): void {
  const lines = describeOutput(output);
  if (lines.length > 0) console.error(["", ...lines].join("\n"));
}

/** Returns the number of findings. */
async function conclude(campaign: Campaign, say: Say, target?: string): Promise<number> {
  const { tally, schedule, badExit, isStopped, options } = campaign;
  const { bugs, calls, programs, failed, deaths, reached, exclusions, swept } = tally;
  const findings = bugs.length + (badExit ? 1 : 0);
  const failing = options.keepGoing && failed > 0 ? `, of which ${count(failed)} failed` : "";
  const extent = `${count(calls)} calls in ${count(programs)} ${programs === 1 ? "program" : "programs"}${failing}`;
  say(
    ...describeCampaign({ reached, exclusions, swept, schedule }),
    ...(deaths === MAX_DEATHS ? [`Stopped early, because the target died or hung in ${MAX_DEATHS} programs.`] : []),
    `${extent}${isStopped ? ", then interrupted" : ""}: ${findings === 0 ? "no finding" : plural(findings, "finding")}`,
  );
  for (const bug of bugs) {
    const { reportBug } = await import("./report-bugs");
    say(...reportBug(bug, options, target));
    showOutput(bug.output);
  }
  if (badExit) {
    say("", `Every program passed, but after the last reset the target ${badExit.how}. No replay was saved.`);
    showOutput(badExit.output);
  }
  return findings;
}

export async function runCampaign(options: FuzzOptions): Promise<void> {
  const { profile = "rfc", seed = randomInt(2 ** 31), shard, emit, only } = options;
  if (shard && options.seed === undefined)
    throw new InputError("--shard needs --seed, so that all shards split one campaign");
  const time = options.time === undefined ? undefined : millisecondsOf(options.time);
  const target = findTarget(options.target);
  protectInputs(options.target);
  const emitsToStdout = emit !== undefined && isStandardOutput(emit);
  if (emit !== undefined && !emitsToStdout) checkWritable(emit);
  const say: Say = (...lines) => (emitsToStdout ? console.error : console.log)(lines.join("\n"));
  const campaign = new Campaign(() => createWorker(target), {
    ...options,
    profile,
    seed,
    time,
    cores: defaultJobs(),
    emit: emit !== undefined,
  });

  const interrupt = (signal: NodeJS.Signals): void => {
    process.exitCode = EXIT_SIGNAL_BASE + constants.signals[signal];
    void campaign.stop();
  };
  // A write to standard output may never pause for a signal's handler, so there Ctrl-C keeps its usual meaning.
  const stopListening = emitsToStdout ? undefined : onInterruption(interrupt);
  try {
    await campaign.open();
    const subject = printable(target.name);
    const { missing } = campaign.tally.exclusions;
    if (SYSCALL_NAMES.every((name) => missing.includes(name))) {
      throw new InputError(`${subject} has none of the syscalls: bindSyscalls must return them under their C names`);
    }
    if (only?.every((name) => missing.includes(name))) throw new InputError(`${subject} lacks ${only.join(", ")}`);
    const details = [
      `profile ${profile}`,
      `seed ${seed}`,
      shard && `shard ${shard.index}/${shard.count}`,
      only && `only ${only.join(", ")}`,
    ];
    say(`Fuzzing ${subject}: ${details.filter(Boolean).join(", ")}`, "");
    const chunks = drive(campaign);
    if (emit === undefined) while (!(await chunks.next()).done);
    else await writeChunks(emit, chunks);
    if ((await conclude(campaign, say, options.target)) > 0) process.exitCode = EXIT_FINDING;
  } catch (error) {
    if (error instanceof Stopped) return;
    if (!(error instanceof DiedLoading)) throw error;
    say(`${error.message}.`);
    showOutput(error.output);
    process.exitCode = EXIT_FINDING;
  } finally {
    await campaign.stop();
    stopListening?.();
  }
}
