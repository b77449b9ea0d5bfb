// The options that pick suspends by their time, and give sources the user's names.
import { type Command, InvalidArgumentError } from "commander";
import type { Labels } from "../reports/explain/labels";
import type { Selection } from "../reports/explain/recording";
import { parseDuration } from "../text/duration";
import { InputError } from "../text/input-error";
import { formatDuration } from "../text/time";

export interface SelectionOptions {
  label?: Labels;
  since?: bigint;
  until?: bigint;
}

function timeSinceBoot(text: string): bigint {
  const time = text.trim() === "0" ? 0n : parseDuration(text);
  if (typeof time === "string") throw new InvalidArgumentError(`It ${time}.`);
  return time;
}

function addLabel(text: string, labels: Labels | undefined): Labels {
  const at = text.indexOf("=");
  const [key, name] = [text.slice(0, Math.max(0, at)).trim(), text.slice(at + 1).trim()];
  if (key === "" || name === "") {
    throw new InvalidArgumentError('It must be a koid or the kernel\'s name, then = and your name: "IRQ 212=modem".');
  }
  return new Map(labels).set(/^(\d+|0x[\da-f]+)$/i.test(key) ? BigInt(key) : key, name);
}

/** Adds `--since` and `--until`. */
export function addWindowOptions(command: Command): Command {
  return command
    .option("--since <duration>", "keep the suspends that start this long after boot, or later", timeSinceBoot)
    .option("--until <duration>", "keep the suspends that start this long after boot, or earlier", timeSinceBoot);
}

/** Adds `--label`, `--since` and `--until`. */
export function addSelectionOptions(command: Command): Command {
  const help = 'name a source, by its koid or by the kernel\'s name, as in "IRQ 212=modem"; may be repeated';
  return addWindowOptions(command.option("--label <key=name>", help, addLabel));
}

/** Refuses a window that holds no time. */
export function selectionOf({ label, since, until }: SelectionOptions): Selection {
  if (since !== undefined && until !== undefined && since > until) {
    throw new InputError(`--since ${formatDuration(since)} is later than --until ${formatDuration(until)}`);
  }
  return { labels: label, since, until };
}
