import type { SyscallName } from "../../../abi/syscall-table";
import type { Action, Deviation, Settings, Step } from "../../programs/program";
import type { AsyncWait, Handles, KernelObject } from "./objects";
import type { Effect } from "./rules/effects";
import type { Timeline } from "./timeline";
import type { WakeList } from "./wake-list";

/** What the handlers see of the model that calls them. */
export interface State {
  readonly settings: Settings;
  readonly suppressed: readonly Deviation[];
  readonly time: Timeline;
  readonly list: WakeList;
  readonly handles: Handles;
  /** Oldest first. */
  readonly waits: AsyncWait[];
  readonly assertedLines: Set<number>;
  /** The step that the program's own thread is in. */
  readonly current?: Step;
  readonly ownThreadIsBlocked: boolean;
  /** While a report runs: what waits for its end. */
  afterReport?: (() => void)[];
  /** What follows cannot be predicted, so the program must end here. */
  over: boolean;
  /** An instant in which threads ran, at points that are the kernel's choice. */
  busyAt?: bigint;
  /** Notes that a rule has played a part in the program. */
  cite(rule: Effect): void;
  /** Withdraws rules that were about an earlier call only. */
  forget(...rules: Effect[]): void;
  /** Ends the async waits that pass the test, and returns them. */
  takeWaits(test: (wait: AsyncWait) => boolean): AsyncWait[];
  /** Something other than the program's own thread acts. */
  act(action: Action): void;
  /** To use an object in the instant in which its waiter became ready is a race with that waiter. */
  touch(object: KernelObject): void;
  /** Whether a thread is blocked on the object in a call of this name. */
  isAwaited(object: KernelObject, name: SyscallName): boolean;
}
