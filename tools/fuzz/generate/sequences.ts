// Every short sequence of the calls that act on one async wait or one trigger, and timers placed around a suspend.
import * as zx from "../../../abi/constants";
import { type Call, named, NOW, type Step } from "../../programs/program";
import { type Case, fixedCase } from "./case";
import * as steps from "./steps";

const { call, MICROSECOND, MILLISECOND } = steps;
const [WANTED, OTHER] = [zx.ZX_EVENT_SIGNALED, zx.ZX_USER_SIGNAL_7];
const WAKE = zx.ZX_INTERRUPT_WAKE_VECTOR;

const sequencesOf = <Item>(items: readonly Item[], length: number): Item[][] =>
  length === 0 ? [[]] : sequencesOf(items, length - 1).flatMap((start) => items.map((item) => [...start, item]));

/** A case for each sequence of this length. */
function around(before: () => Step[], moves: (() => Call)[], length: number, after: () => Step[]): Case[] {
  const withNames = moves.map((make) => ({ make, name: make().name }));
  return sequencesOf(withNames, length).map((sequence) =>
    fixedCase(
      sequence.map(({ name }) => name),
      () => [...before(), ...sequence.map(({ make }) => make()), ...after()],
    ),
  );
}

/** One wait is pending through a duplicate when the sequence starts. */
const asyncWaits = (): Case[] =>
  around(
    () => [
      steps.createPort("port"),
      steps.createEvent("event"),
      call("zx_handle_duplicate", { handle: "event", rights: zx.ZX_RIGHT_SAME_RIGHTS }, { as: "copy" }),
      steps.waitAsync("copy", "port", 1, WANTED, zx.ZX_WAIT_ASYNC_TIMESTAMP),
    ],
    [
      () => steps.waitAsync("event", "port", 1, WANTED),
      () => steps.waitAsync("event", "port", 2, WANTED, zx.ZX_WAIT_ASYNC_EDGE),
      () => steps.signal("event", 0, WANTED),
      () => steps.signal("event", WANTED, WANTED),
      () => steps.signal("event", 0, OTHER),
      () => steps.queue("port", 1),
      () => call("zx_port_cancel", { port: "port", source: "copy", key: 1 }),
      () => call("zx_port_cancel_key", { port: "port", key: 1 }),
      () => call("zx_handle_close", { handle: "copy" }),
      () => call("zx_handle_replace", { handle: "copy", rights: zx.ZX_RIGHT_WAIT }, { as: "replacement" }),
    ],
    3,
    () => [
      steps.signal("event", WANTED, zx.ZX_USER_SIGNAL_0),
      steps.signal("event", 0, WANTED),
      ...steps.drain("port", 5),
    ],
  );

/** The first trigger's packet is unread when the sequence starts. */
const heldTriggers = (): Case[] =>
  around(
    () => [
      ...steps.grants(),
      steps.createPort("port"),
      steps.createInterrupt("irq", 0, zx.ZX_INTERRUPT_VIRTUAL | WAKE),
      call("zx_interrupt_bind", { handle: "irq", port: "port", key: 1 }),
      steps.trigger("irq"),
    ],
    [
      () => steps.trigger("irq"),
      () => call("zx_interrupt_trigger", { handle: "irq" }),
      () => steps.poll("port"),
      () => call("zx_interrupt_ack", { handle: "irq" }),
      () => steps.waitAsync("irq", "port", 2, zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED),
      () => call("zx_port_cancel_key", { port: "port", key: 1 }),
      () => steps.report(2),
    ],
    3,
    () => [
      steps.poll("port"),
      call("zx_interrupt_ack", { handle: "irq" }),
      ...steps.drain("port", 3),
      // A report with no room counts the entries, and so shows one that lingers.
      steps.report(0),
      steps.report(2),
    ],
  );

const unbind = (port: string): Call =>
  call("zx_interrupt_bind", { handle: "irq", port, options: zx.ZX_INTERRUPT_UNBIND });

/** Takes a new interrupt into each of its states, where each call must give that state's status. */
const interruptStates = (kind: number): Case[] =>
  around(
    () => [
      ...steps.grants(),
      ...["port", "other"].map(steps.createPort),
      steps.createInterrupt("irq", 32, kind | WAKE),
    ],
    [
      () => call("zx_interrupt_bind", { handle: "irq", port: "port", key: 1 }),
      () => unbind("port"),
      () => unbind("other"),
      () => steps.trigger("irq"),
      () => call("zx_interrupt_wait", { handle: "irq" }, { thread: true }),
      () => call("zx_interrupt_ack", { handle: "irq" }),
      () => call("zx_interrupt_destroy", { handle: "irq" }),
    ],
    3,
    () => [steps.poll("port"), call("zx_interrupt_destroy", { handle: "irq" }), steps.report(2)],
  );

/** Before the call, while the system enters, early and late in its sleep, while it resumes, and afterwards. */
const TIMER_DELAYS = [-1n, 500n, 3_000n, 4_000n, 10_500n, 13_000n].map((micro) => micro * MICROSECOND);

/** Two timers, on either clock and in any place. */
function timersAroundSuspend(): Case[] {
  const timers = [zx.ZX_CLOCK_MONOTONIC, zx.ZX_CLOCK_BOOT].flatMap((clock) =>
    TIMER_DELAYS.map((delay) => ({ clock, delay })),
  );
  const clocks = [zx.ZX_WAIT_ASYNC_BOOT_TIMESTAMP, zx.ZX_WAIT_ASYNC_TIMESTAMP];
  return sequencesOf(timers, 2).map((pair) =>
    fixedCase(["zx_timer_create", "zx_timer_set", "zx_object_wait_async"], () => [
      ...steps.grants(),
      steps.createPort("port"),
      ...pair.flatMap(({ clock, delay }, index) => [
        steps.createTimer(`timer${index}`, clock),
        steps.waitAsync(`timer${index}`, "port", index, zx.ZX_TIMER_SIGNALED, clocks[index]),
        steps.setTimer(`timer${index}`, delay),
      ]),
      steps.suspend(10n * MILLISECOND, 2),
      ...steps.drain("port", 2),
      steps.wait(20n * MILLISECOND),
      ...steps.drain("port", 3),
    ]),
  );
}

const timerChanges = (): Case[] =>
  around(
    () => [
      steps.createPort("port"),
      steps.createTimer("timer", zx.ZX_CLOCK_MONOTONIC),
      steps.setTimer("timer", MILLISECOND),
    ],
    [
      () =>
        steps.waitAsync("timer", "port", 1, zx.ZX_TIMER_SIGNALED, zx.ZX_WAIT_ASYNC_EDGE | zx.ZX_WAIT_ASYNC_TIMESTAMP),
      () => steps.setTimer("timer", 0n),
      () => call("zx_timer_set", { handle: "timer", deadline: named(NOW, 2n * MILLISECOND), slack: MILLISECOND }),
      () => call("zx_timer_cancel", { handle: "timer" }),
      () =>
        call("zx_object_wait_one", {
          handle: "timer",
          signals: zx.ZX_TIMER_SIGNALED,
          deadline: named(NOW, 3n * MILLISECOND),
        }),
    ],
    3,
    () => [
      steps.readSignals("timer"),
      steps.wait(5n * MILLISECOND),
      steps.readSignals("timer"),
      ...steps.drain("port", 2),
    ],
  );

/** A thread waits on a port whose last handle is closed, which must drop the wait that would feed it. */
const closedPort = fixedCase(["zx_object_wait_async", "zx_handle_close"], () => [
  steps.createPort("port"),
  steps.createEvent("event"),
  steps.waitAsync("event", "port", 1, WANTED),
  call("zx_port_wait", { handle: "port", deadline: MILLISECOND }, { thread: true }),
  call("zx_handle_close", { handle: "port" }),
  steps.signal("event", 0, WANTED),
  steps.wait(2n * MILLISECOND),
]);

/** A second thread discards while the system resumes, before the first suspend has reported an acknowledged entry. */
const discardDuringSuspend = fixedCase(["zx_system_suspend_enter"], () => [
  ...steps.grants(),
  steps.createInterrupt("wired", 32, zx.ZX_INTERRUPT_MODE_EDGE_HIGH | WAKE),
  steps.suspend(-1n, 0),
  { kind: "irq", vector: 32, after: 5n * MILLISECOND },
  { ...steps.blindSuspend(zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD), after: 5_500n * MICROSECOND },
  steps.suspend(10n * MILLISECOND, 2),
]);

export const sequences = (): Case[] => [
  ...asyncWaits(),
  ...heldTriggers(),
  ...[zx.ZX_INTERRUPT_VIRTUAL, zx.ZX_INTERRUPT_MODE_EDGE_HIGH].flatMap(interruptStates),
  ...timerChanges(),
  ...timersAroundSuspend(),
  closedPort,
  discardDuringSuspend,
];
