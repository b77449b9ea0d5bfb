import * as zx from "../../../abi/constants";
import type { Irq } from "../../programs/program";
import type { State } from "./state";
import type { Interrupt } from "./objects";
import { changeSignals } from "./signals";
import { unspecifiedIf } from "./verdicts";

export const modeOf = (options: number): number => options & zx.ZX_INTERRUPT_MODE_MASK;

export const isLevel = (options: number): boolean =>
  [zx.ZX_INTERRUPT_MODE_LEVEL_LOW, zx.ZX_INTERRUPT_MODE_LEVEL_HIGH].includes(modeOf(options));

/** Only a virtual interrupt has this signal. */
function setUntriggered(model: State, interrupt: Interrupt, on: boolean): void {
  const bit = interrupt.vector === undefined ? zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED : 0;
  changeSignals(model, interrupt, on ? 0 : bit, on ? bit : 0);
}

export const holderOf = (model: State, vector: number): Interrupt | undefined =>
  model.handles.objects("interrupt").find((other) => other.vector === vector && other.state !== "destroyed");

export const isWatched = (model: State, interrupt: Interrupt): boolean =>
  interrupt.waiters.length > 0 || model.waits.some(({ source }) => source.object === interrupt);

export const unreadPacketOf = (interrupt: Interrupt): { timestamp: bigint } | undefined =>
  interrupt.binding?.port.interruptPackets.find(({ from }) => from === interrupt);

export function takePacketBack(model: State, interrupt: Interrupt): void {
  if (unreadPacketOf(interrupt)) model.cite("unbind-takes-packet");
  const port = interrupt.binding?.port;
  if (port) port.interruptPackets = port.interruptPackets.filter(({ from }) => from !== interrupt);
}

/** Makes a trigger the current one. A bound interrupt delivers it at once. */
export function present(model: State, interrupt: Interrupt, timestamp: bigint): void {
  const { binding } = interrupt;
  Object.assign(interrupt, {
    timestamp,
    state: binding ? "delivered" : "triggered",
    held: undefined,
    lostTrigger: false,
  });
  model.cite("delivers-trigger");
  if (!binding) return;
  model.touch(binding.port);
  if (!unreadPacketOf(interrupt)) binding.port.interruptPackets.push({ from: interrupt, key: binding.key, timestamp });
}

/** A trigger that comes while another is outstanding. Zircon keeps only a timestamp, in which 0 means none. */
function hold(model: State, interrupt: Interrupt, timestamp: bigint): void {
  const zircon = model.settings.profile === "zircon";
  const waiting = interrupt.state === "triggered" ? interrupt.timestamp : interrupt.held;
  if ((waiting ?? timestamp) === 0n) model.cite(zircon ? "zero-trigger-lost" : "zero-trigger-kept");
  if (interrupt.state === "triggered") {
    if (zircon && waiting === 0n) interrupt.timestamp = timestamp;
    return;
  }
  model.cite("holds-trigger");
  if (zircon && timestamp === 0n) interrupt.lostTrigger = true;
  else interrupt.held ??= timestamp;
}

export function trigger(model: State, interrupt: Interrupt, timestamp: bigint, signalTime: bigint): void {
  // After a wait that faulted, a trigger may merge with the one that it left, or be held.
  unspecifiedIf(interrupt.faulted);
  setUntriggered(model, interrupt, false);
  if (interrupt.state === "idle") present(model, interrupt, timestamp);
  else hold(model, interrupt, timestamp);
  if (!interrupt.source) return;
  model.list.signal(interrupt.source, signalTime);
  if (model.time.phase === "entering" || model.time.phase === "asleep") model.cite("signal-wakes");
  model.time.wake();
}

function fire(model: State, interrupt: Interrupt): void {
  const { now, monotonic } = model.time;
  trigger(model, interrupt, interrupt.options & zx.ZX_INTERRUPT_TIMESTAMP_MONO ? monotonic : now, now);
}

export function driveLine(model: State, { vector, asserted }: Irq): void {
  if (asserted === true) model.assertedLines.add(vector);
  if (asserted === false) model.assertedLines.delete(vector);
  const interrupt = holderOf(model, vector);
  // One that was destroyed during a report may hold its vector until the report ends.
  for (const other of model.handles.objects("interrupt")) if (other.vector === vector) model.touch(other);
  if (!interrupt || asserted === false) return;
  const level = isLevel(interrupt.options);
  const busy = interrupt.state !== "idle";
  // Unspecified: what a held line does to an edge interrupt, and whether the default mode is edge or level.
  unspecifiedIf((asserted && !level) || (busy && modeOf(interrupt.options) === zx.ZX_INTERRUPT_MODE_DEFAULT));
  if (!(level && busy)) fire(model, interrupt);
}

export function acknowledge(model: State, interrupt: Interrupt): void {
  const { held, source, vector } = interrupt;
  const wasWatched = isWatched(model, interrupt);
  if (source) model.list.ack(source, model.time.now, held !== undefined);
  interrupt.state = "idle";
  setUntriggered(model, interrupt, true);
  if (held !== undefined) {
    if (vector === undefined && wasWatched) model.cite("brief-untriggered");
    setUntriggered(model, interrupt, false);
    present(model, interrupt, held);
  } else if (vector !== undefined && model.assertedLines.has(vector)) {
    model.cite("level-fires-again");
    fire(model, interrupt);
  }
}

export function destroy(model: State, interrupt: Interrupt): void {
  if (interrupt.binding) model.touch(interrupt.binding.port);
  takePacketBack(model, interrupt);
  interrupt.state = "destroyed";
  setUntriggered(model, interrupt, true);
}

export function removeSource(model: State, interrupt: Interrupt): void {
  if (!interrupt.source) return;
  model.cite("destroy-removes-source");
  model.list.remove(interrupt.source);
  interrupt.source = undefined;
}
