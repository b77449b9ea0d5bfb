// Every placement of a signal and its ack around one suspend, for up to three sources.
import * as zx from "../../../abi/constants";
import type { Action, Call, Step } from "../../programs/program";
import * as steps from "./steps";

const { call, MICROSECOND, MILLISECOND } = steps;

/** In order of time. A number is the gap after that entry of the report. */
const PLACES = ["before", "entering", "asleep", "resuming", 1, 2] as const;
type Place = (typeof PLACES)[number];

/** One source's events: signal, ack, signal and so on. */
type History = Place[];

interface Race {
  histories: History[];
  /** Which sources are virtual, a bit each. */
  virtual: number;
  /** The size of the suspend's buffer, and of the one that drains what it leaves. */
  capacity: number;
}

/** Every history of exactly this many events. */
function historiesOf(events: number, places: readonly Place[] = PLACES): History[] {
  if (events === 0) return [[]];
  return places.flatMap((place, index) => historiesOf(events - 1, places.slice(index)).map((rest) => [place, ...rest]));
}

function racesOf(lengths: number[][]): History[][] {
  const [first, ...others] = lengths;
  if (!first) return [[]];
  const rest = racesOf(others);
  return first.flatMap((events) => historiesOf(events)).flatMap((own) => rest.map((more) => [own, ...more]));
}

/** The entries that a report must read before all of these events can happen. */
function lastEntryOf(history: History): number {
  const last = history.at(-1);
  return typeof last === "number" ? last : 0;
}

/** Room for three sources and the deadline. */
export const FULL_CAPACITY = 4;

/**
 * One or two sources take every buffer size, and the first may be signaled again after its ack. Three sources take the
 * sizes and the kinds in turn, among those sizes that reach each of their places.
 */
export function allRaces(): Race[] {
  const sizesFor = (histories: History[]): number[] =>
    [FULL_CAPACITY, 1, 2, 3].filter((size) => histories.every((history) => lastEntryOf(history) <= size));
  const once = [1, 2];
  const few = [...racesOf([[1, 2, 3, 4]]), ...racesOf([[1, 2, 3], once])].flatMap((histories) =>
    sizesFor(histories).map((capacity) => ({ histories, capacity })),
  );
  const three = racesOf([once, once, once]).map((histories, index) => {
    const sizes = sizesFor(histories);
    return { histories, capacity: sizes[index % sizes.length] ?? FULL_CAPACITY };
  });
  return [...few, ...three].map(({ histories, capacity }, index) => ({
    histories,
    capacity,
    virtual: Math.floor(index / FULL_CAPACITY) % 8,
  }));
}

const DEADLINE = 10n * MILLISECOND;
const START_OF = { entering: MILLISECOND / 2n, asleep: 3n * MILLISECOND };

/** The steps of a race, for the default latencies. The suspend is the first `zx_system_suspend_enter` among them. */
export function raceSteps({ histories, virtual, capacity }: Race): Step[] {
  const setup: Step[] = steps.grants();
  const events: { place: Place; wakes: boolean; actions: Action[] }[] = [];
  for (const [index, history] of histories.entries()) {
    const [handle, port, vector] = [`irq${index + 1}`, `port${index + 1}`, 32 + index];
    const isVirtual = ((virtual >> index) & 1) === 1;
    const kind = isVirtual ? zx.ZX_INTERRUPT_VIRTUAL : zx.ZX_INTERRUPT_MODE_EDGE_HIGH;
    setup.push(steps.createInterrupt(handle, vector, kind | zx.ZX_INTERRUPT_WAKE_VECTOR), steps.createPort(port));
    setup.push(call("zx_interrupt_bind", { handle, port }));
    for (const [turn, place] of history.entries()) {
      const signal: Action = isVirtual ? steps.trigger(handle) : { kind: "irq", vector };
      const actions = turn % 2 === 0 ? [signal] : [steps.poll(port), call("zx_interrupt_ack", { handle })];
      // Threads do not run while the system sleeps, so only a wire can wake it.
      const parked = place === "asleep" && actions[0]?.kind === "call";
      events.push({ place, wakes: turn % 2 === 0 && !parked, actions });
    }
  }

  const suspend: Call = steps.suspend(DEADLINE, capacity);
  let wake: bigint | undefined;
  for (const place of PLACES) {
    for (const [order, { wakes, actions }] of events.filter((event) => event.place === place).entries()) {
      if (typeof place === "number") {
        suspend.between = [...(suspend.between ?? []), ...actions.map((action) => ({ entry: place, action }))];
      } else if (place === "before") {
        setup.push(...actions);
      } else {
        // After an early wake the later places close up, so that they still come before the report.
        const afterWake = (wake ?? DEADLINE) + BigInt(100 * PLACES.indexOf(place)) * MICROSECOND;
        const start = place === "resuming" || wake !== undefined ? afterWake : START_OF[place];
        const after = start + BigInt(order) * MICROSECOND;
        if (wakes && place !== "resuming") wake ??= after;
        setup.push(...actions.map((action) => ({ ...action, after })));
      }
    }
  }
  // What a blocked suspend has not seen happens after it, and before the drain.
  const drain = Array.from({ length: Math.ceil(FULL_CAPACITY / capacity) }, () => steps.report(capacity));
  return [...setup, suspend, steps.wait(2n * DEADLINE), ...drain];
}
