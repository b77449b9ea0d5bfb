import { randomInt } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import * as ownKernel from "../../index";
import { Campaign, type CampaignOptions } from "../fuzz/campaign";
import { count, describeCampaign, describeFailure, headline } from "../fuzz/describe";
import { toJsonLine, toYaml } from "../programs/encode";
import { SYSCALL_NAMES } from "../programs/program";
import type { Target } from "../programs/target";
import { InputError } from "../text/input-error";
import { plural, printable, quote } from "../text/printable";
import { parseDuration } from "../scenario/duration";
import { EXIT_FINDING } from "./exit-status";
import { loadTarget } from "./target";
import { checkWritable, isStandardOutput, writeChunks } from "./write-file";

export interface FuzzOptions extends Partial<CampaignOptions> {
  target?: string;
  time?: string;
  emit?: string;
}

const EXIT_INTERRUPTED = 130;
/** A log is not a terminal: it gets a line of progress only this often. */
const LOG_INTERVAL_MS = 2000;

function millisecondsOf(time: string): number {
  const nanoseconds = parseDuration(time);
  if (typeof nanoseconds === "string") throw new InputError(`--time ${quote(time)} ${nanoseconds}`);
  if (nanoseconds === 0n) throw new InputError("--time must be more than 0");
  return Number(nanoseconds) / 1e6;
}

/** Advances the campaign, shows its progress, and pauses after each moment with the programs that it ran. */
function* drive(campaign: Campaign, limit: number, emits: boolean, stop: AbortSignal): Generator<Uint8Array> {
  const start = performance.now();
  const { isTTY } = process.stderr;
  let logged = 0;
  for (let elapsed = 0; !campaign.done && elapsed < limit && !stop.aborted;) {
    const lines: string[] = [];
    campaign.advance(emits ? (program) => lines.push(toJsonLine(program)) : undefined);
    yield Buffer.from(lines.join(""));
    elapsed = performance.now() - start;
    if (!isTTY && elapsed - logged < LOG_INTERVAL_MS) continue;
    logged = elapsed;
    const percent = Math.min(100, Math.floor(100 * Math.max(campaign.run / campaign.runs, elapsed / limit)));
    const line = `${percent}%: ${count(campaign.calls)} calls in ${Math.round(elapsed / 1000)} s`;
    process.stderr.write(isTTY ? `\r${line}\x1b[K` : `${line}\n`);
  }
  if (isTTY) process.stderr.write("\r\x1b[K");
}

const shellWord = (text: string): string =>
  printable(/^[\w@./:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** Saves each failure in the current folder, and describes it. */
async function reportFailures({ failures, options }: Campaign, target?: string): Promise<string[]> {
  const { profile, seed } = options;
  const lines: string[] = [];
  for (const failure of failures) {
    const { program, finding, run } = failure;
    const file = `fuzz-${profile}-seed${seed}-run${run + 1}${finding.deviation ? `-${finding.deviation}` : ""}.yaml`;
    const title = `${headline(finding, profile)} (seed ${seed}, run ${run + 1})`;
    const replay = `zircon-wake run ${file}${target === undefined ? "" : ` --target ${shellWord(target)}`}`;
    const yaml = toYaml(program, `${title}. To replay:\n  ${replay}`);
    lines.push("", `${title}:`, "", ...describeFailure(failure), "");
    try {
      await writeChunks(file, [Buffer.from(yaml)]);
      lines.push(`Saved as ${file}. To replay: ${replay}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lines.push(`Not saved (${error.message}). This is the scenario:`, "", yaml);
    }
  }
  return lines;
}

export async function runCampaign(options: FuzzOptions): Promise<void> {
  const { profile = "rfc", seed = randomInt(2 ** 31), shard, emit } = options;
  if (shard && options.seed === undefined)
    throw new InputError("--shard needs --seed, so that all shards split one campaign");
  const limit = options.time === undefined ? Infinity : millisecondsOf(options.time);
  const emitsToStdout = emit !== undefined && isStandardOutput(emit);
  if (emit !== undefined && !emitsToStdout) checkWritable(emit);
  const target = options.target === undefined ? (ownKernel as Target) : await loadTarget(options.target);
  const campaign = new Campaign(target, { profile, seed, shard, runs: limit === Infinity ? options.runs : Infinity });
  const subject = printable(options.target ?? "zircon-wake's own kernel");
  if (SYSCALL_NAMES.every((name) => campaign.exclusions.missing.includes(name))) {
    throw new InputError(`${subject} has none of the syscalls: bindSyscalls must return them under their C names`);
  }

  const say = (...lines: string[]): void => (emitsToStdout ? console.error : console.log)(lines.join("\n"));
  say(
    `Fuzzing ${subject}: profile ${profile}, seed ${seed}${shard ? `, shard ${shard.index}/${shard.count}` : ""}`,
    "",
  );
  const interruption = new AbortController();
  // Writes to standard output may never pause for a signal's handler, so there Ctrl-C keeps its usual meaning.
  if (!emitsToStdout) process.once("SIGINT", () => interruption.abort());
  const moments = drive(campaign, limit, emit !== undefined, interruption.signal);
  if (emit === undefined) while (!moments.next().done) await setImmediate();
  else await writeChunks(emit, moments);

  const { failures, calls, programs } = campaign;
  const stopped = interruption.signal.aborted;
  const verdict = failures.length === 0 ? "no finding" : plural(failures.length, "finding");
  say(
    ...describeCampaign(campaign),
    `${count(calls)} calls in ${count(programs)} ${programs === 1 ? "program" : "programs"}${stopped ? ", then interrupted" : ""}: ${verdict}`,
    ...(await reportFailures(campaign, options.target)),
  );
  if (failures.length > 0) process.exitCode = EXIT_FINDING;
  else if (stopped) process.exitCode = EXIT_INTERRUPTED;
}
