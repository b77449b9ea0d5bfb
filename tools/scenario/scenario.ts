// A scenario once it is loaded. Times are nanoseconds, and names are spelled as `sources` spells them.
import type { KernelOptions } from "../../kernel/kernel";
import type { SourceOptions } from "../../syscalls/client/source";
import type { Role } from "../reports/explain/suspend";
import type { ScenarioDocument } from "./document";
import type { RawKinds } from "./raw/schema";
import type { Choice } from "./values";

/** What an `expect` list calls the deadline wake source. */
export const DEADLINE = "deadline";

/** Something done to the source that `value` names. */
export type Action = Choice<Record<"trigger" | "ack" | "assert" | "release" | "destroy", string>>;

/** An action at `time`, and then after each `every` until it has been done `times` times. */
export interface TimedAction {
  readonly action: Action;
  readonly time: bigint;
  readonly every: bigint;
  readonly times: number;
}

export type Expectation = Partial<Record<Role, string[]>> & { unreported?: number; status?: string };

export type ReportPart = "entries" | "actual" | "header";

/** The nth copy-out of the report faults after `byte` bytes, or the given byte of one part is bad. */
export type ReportFault = { readonly byte: number } & ({ readonly copy: number } | { readonly in: ReportPart });

export interface SuspendStep {
  readonly for?: bigint;
  readonly until?: bigint;
  readonly options: readonly ("discard" | "report_only")[];
  readonly capacity?: number;
  /** Timed from the start of the suspend. */
  readonly during: readonly TimedAction[];
  readonly fault?: ReportFault;
  readonly expect?: Expectation;
}

export interface DrainStep {
  readonly capacity?: number;
  readonly expect?: Expectation;
}

export type Step =
  | Action
  | Choice<RawKinds>
  | Choice<{ wait: bigint; suspend: SuspendStep; drain: DrainStep }>
  | { kind: "repeat"; value: { times: number; steps: Step[] } };

export interface Scenario {
  readonly document: ScenarioDocument;
  readonly kernel: KernelOptions;
  readonly sources: ReadonlyMap<string, SourceOptions>;
  /** Timed from boot. */
  readonly hardware: readonly TimedAction[];
  readonly steps: readonly Step[];
  /** A race, in the notation that `explore` and `exec --explore` give. */
  readonly placement?: string;
  /** The programs that `fuzz` ran on a target before this one, if its finding needs them. Each has a new kernel. */
  readonly earlier: readonly { readonly times: number; readonly kernel: KernelOptions; readonly steps: Step[] }[];
}
