// Invents a boot's suspends, with no help from the product: what each report holds, and what the kernel's log lists.
import { MS, NEVER, REPORTED, S, SIGNALED, US } from "../samples";

export const SOURCES = [
  { koid: 5210n, name: "IRQ 41", driver: "pmic-rtc" },
  { koid: 7344n, name: "IRQ 163", driver: "wifi" },
  { koid: 8120n, name: "IRQ 77", driver: "touch" },
  { koid: 9406n, name: "VirtIRQ 9406", driver: "charger" },
];
const DEADLINE = { koid: 1n, name: "suspend timeout" };

/** A source by its index wakes the system or blocks it, and is acknowledged after `ack`, or not before the next attempt. */
export interface Plan {
  source: number | "deadline";
  blocks?: boolean;
  sleep: bigint;
  ack?: bigint;
  awake: bigint;
}

export function night(plans: Plan[], bootedFor = 61n * S + 337_219n, sources = SOURCES) {
  const live = new Map();
  let now = bootedFor;
  const signal = ({ koid, name }, time: bigint) => {
    const old = live.get(koid);
    const times = { initial_signal_time: old?.initial_signal_time ?? time, last_signal_time: time };
    const rest = { last_ack_time: old?.last_ack_time ?? NEVER, signal_count: (old?.signal_count ?? 0) + 1 };
    live.set(koid, { koid, name, ...times, ...rest, flags: SIGNALED });
  };
  return plans.map(({ source, blocks, sleep, ack, awake }) => {
    const culprit = source === "deadline" ? DEADLINE : sources[source];
    const isStuck = live.size > 0;
    const isBlocked = isStuck || (blocks && culprit !== DEADLINE);
    const start = now;
    if (!isStuck) signal(culprit, isBlocked ? start - 4n * MS : (now += sleep));
    if (!isBlocked && culprit === DEADLINE) Object.assign(live.get(1n), { last_ack_time: now, flags: 0 });
    const resume = now + 700n * US;
    now += isBlocked ? 90n * US : 2600n * US;
    const entries = [...live.values()].map((entry) => ({ ...entry }));
    const header = {
      ...{ report_time: now, suspend_start_time: start },
      ...{ total_wake_sources: sources.length + 1, unreported_wake_report_entries: 0 },
    };
    for (const entry of live.values()) entry.flags |= REPORTED;
    if (ack !== undefined || entries[0].koid === 1n) live.clear();
    now += (ack ?? 0n) + awake;
    return { header, entries, isBlocked, resume, sources };
  });
}

export type Night = ReturnType<typeof night>;

export const reportsOf = (suspends: Night) => suspends.map(({ header, entries }) => ({ header, entries }));

export const driverOf = ({ sources }: Night[number], koid: bigint) => sources.find((one) => one.koid === koid)?.driver;

/** The night of `fixtures/device/`: the wifi chip wakes the system again and again, and its driver is slow. */
export const sampleNight = night([
  { source: 0, sleep: 600n * S + 18_204_331n, ack: 3n * MS, awake: 820_417_003n },
  { source: 1, sleep: 212n * S + 550_912_870n, awake: 2n * S + 4_118_260n },
  { source: 1, sleep: 0n, awake: 2n * S + 3_920_775n },
  { source: 1, sleep: 0n, ack: 1n * S, awake: 1n * S + 6_005_148n },
  { source: 0, sleep: 380n * S + 602_441_906n, ack: 3n * MS, awake: 790_263_512n },
  { source: 3, blocks: true, sleep: 0n, ack: 5n * MS, awake: 498_330_067n },
  { source: 1, sleep: 95n * S + 77_016_459n, awake: 2n * S + 2_871_394n },
  { source: 1, sleep: 0n, ack: 1n * S, awake: 1n * S + 5_240_821n },
  { source: 0, sleep: 499n * S + 431_785_022n, ack: 3n * MS, awake: 805_119_640n },
  { source: 2, sleep: 148n * S + 906_553_718n, ack: 2n * MS, awake: S },
]);
