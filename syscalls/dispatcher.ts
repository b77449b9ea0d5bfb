// The way into the kernel: each call's arguments are cut to the types of its row in the syscall table, and its handler,
// in handlers/, checks them in Zircon's order and acts.
import { ZX_ERR_BAD_SYSCALL } from "../abi/constants";
import { type Signature, type SyscallName, syscallTable } from "../abi/syscall-table";
import type { Integer } from "../kernel/arguments";
import type { Process } from "../kernel/process";
import { type CallResult, type Task, Thread } from "../kernel/time/thread";
import type { Handlers } from "./handler";
import { handleHandlers } from "./handlers/handle";
import { infoHandlers } from "./handlers/info";
import { interruptHandlers } from "./handlers/interrupt";
import { portHandlers } from "./handlers/port";
import { resourceHandlers } from "./handlers/resource";
import { signalHandlers } from "./handlers/signal";
import { systemHandlers } from "./handlers/system";
import { timeHandlers } from "./handlers/time";
import { timerHandlers } from "./handlers/timer";
import { type RegisterReader, registerReader } from "./registers";
import { isTraced, traced } from "./trace";

const handlers: Handlers<SyscallName> = {
  ...handleHandlers,
  ...infoHandlers,
  ...interruptHandlers,
  ...portHandlers,
  ...resourceHandlers,
  ...signalHandlers,
  ...systemHandlers,
  ...timeHandlers,
  ...timerHandlers,
};

interface Route {
  readonly readers: readonly RegisterReader[];
  readonly handler: (proc: Process, ...args: Integer[]) => CallResult | Task<CallResult>;
}

const routes = new Map(
  Object.entries<Signature>(syscallTable).map(([name, { args }]): [string, Route] => [
    name,
    {
      readers: args.map((argument) => registerReader(name, argument)),
      handler: handlers[name as SyscallName] as Route["handler"],
    },
  ]),
);

const noRoute: Route = { readers: [], handler: () => ZX_ERR_BAD_SYSCALL };

/** Every call starts here. It reads the arguments at once, and does the rest when the scheduler runs the thread. */
export function createThread(
  proc: Process,
  name: string,
  given: readonly unknown[],
  onReturn?: (result: CallResult) => void,
): Thread {
  const { readers, handler } = routes.get(name) ?? noRoute;
  const args = readers.map((read, index) => read(given[index]));
  const dispatch = (): CallResult | Task<CallResult> =>
    isTraced(proc) ? traced(proc, name, args, () => handler(proc, ...args)) : handler(proc, ...args);
  return new Thread(proc.machine.scheduler, dispatch, onReturn);
}
