// Targets run in worker processes, so that none can take the command down. This file has what the two sides say to
// each other; `supervisor.ts` is the command's side, and `serve.ts` the worker's.
import type { SyscallName } from "../../../abi/syscall-table";
import type { Finding } from "../../programs/judge";
import type { Profile, Program } from "../../programs/program";
import type { Feature } from "../../programs/target";
import type { Sweeps } from "../generate/sweeps";
import type { Exclusions } from "../oracle/plan";

/** `name` is the user's word for it, and `location` the URL of a module or the path of an executable. */
export type TargetSpec = { kind: "own"; name: string } | { kind: "module" | "native"; name: string; location: string };

/** All that decides which program a run takes. */
export interface Recipe {
  profile: Profile;
  seed: number;
  only?: readonly SyscallName[];
  exclusions: Exclusions;
}

/** Programs to run in order. A job ends early at a death and, without `keepGoing`, at any failure. */
export type Job = { keepGoing?: boolean } & (
  | { recipe: Recipe; runs: readonly number[]; emit?: boolean }
  | {
      programs: readonly Program[];
      /** Whether to record the reports and the labels of the last program. */
      record?: boolean;
    }
);

export type Request =
  /** With `sweeps`, it also lists those of that profile ahead of need. */
  | { kind: "load"; target: TargetSpec; sweeps?: Profile }
  /** Without `calls`, no syscall is made, and only what is plainly absent counts as missing. */
  | { kind: "probe"; profile: Profile; calls: boolean }
  | { kind: "run"; job: Job }
  | { kind: "close" };

export interface Reply {
  /** Why the target cannot be loaded. */
  refusal?: string;
  /** The process of a native target. */
  death?: string;
  missing?: Feature[];
}

/** What a call came to: a status, or a word for anything else. */
export type Reached = number | "returned" | "deadlock" | "junk";

/** Steps are counted through the program with their nested actions, from 0. */
type StepIndex = number;

export interface RecordedReport {
  step: StepIndex;
  base64: string;
}

/** How one program went. It is plain JSON. */
export interface Outcome {
  /** For each call, its index in `SYSCALL_NAMES` and what it came to. */
  calls: [number, Reached][];
  /** The sweep that has gained a case by it. */
  swept?: keyof Sweeps;
  /** The program as a line of JSON. */
  line?: string;
  /** The koid in decimal, and the name, of each handle. */
  labels?: [string, string][];
  reports?: RecordedReport[];
  finding?: Omit<Finding, "step"> & {
    step: StepIndex;
    /** The target's process has gone: it ended, or it was killed for what it did. */
    died?: boolean;
  };
}

/** The target's process, as a campaign sees it. It starts when first needed, and again after a death. */
export interface Worker {
  /** Whether `renew` takes a moment, rather than the start of another Node. */
  readonly renewsQuickly: boolean;
  /** Also shows that the target loads. It leaves no trace in the target. */
  missingFeatures(profile: Profile): Promise<Feature[]>;
  /** `patience` is how many milliseconds one step may take. */
  run(job: Job, patience: number): Promise<Outcome[]>;
  /** The next job runs in a new process. */
  renew(): Promise<void>;
  /** What the target has printed since this was last asked. */
  takeOutput(): string;
  /** Lets the target end by itself, and says how if that went wrong. */
  close(): Promise<string | undefined>;
  /** Kills whatever is left. A job in progress, and any later one, rejects with `Stopped`. */
  stop(): Promise<void>;
}

export class Stopped extends Error {}

/** The target's own code ended or blocked its process before any program ran. */
export class DiedLoading extends Error {
  constructor(
    how: string,
    readonly output: string,
  ) {
    super(`The target ${how} while it was being loaded`);
  }
}
