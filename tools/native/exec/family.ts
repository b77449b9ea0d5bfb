// The processes of one run: the one that `exec` starts, and those that come from it.
import { InputError } from "../../text/input-error";
import { innermostId, numberedEntries, readProc, readProcLink, statField, unlessGone } from "./linux";

const STAT_PARENT = 4;
const STAT_GROUP = 5;
const STAT_SESSION = 6;
const STAT_TERMINAL_GROUP = 8;
const STAT_START_TIME = 22;
const DEBUGGER = /^(gdb|lldb)([-.]|$)/;

/** Every id that `exec` reads from /proc must be one that it can also send a signal to. */
export function checkProcIsOurs(): void {
  if (readProcLink("self") === String(process.pid)) return;
  throw new InputError(
    "exec watches the program's threads in /proc, but none is mounted for this PID namespace. " +
      "Mount one, as unshare --mount-proc does",
  );
}

/** True if a Ctrl-C at our terminal reaches the run's processes by itself. */
export function isInForeground(): boolean {
  const own = readProc("self/stat");
  return statField(own, STAT_TERMINAL_GROUP) === statField(own, STAT_GROUP);
}

export class Family {
  /** `mark` is a variable, with its value, that only this run's processes have in their environment. */
  constructor(
    private readonly root: number | undefined,
    private readonly mark: string,
  ) {}

  /** Our id for the process that says that its id is `ownId`. In another PID namespace the two differ. */
  locate(ownId: number): number {
    const spawnsBesideItself = readProcLink(`${ownId}/ns/pid_for_children`) === readProcLink("self/ns/pid");
    if (ownId === this.root && spawnsBesideItself) return ownId;
    const [pid, other] = this.#members().filter((member) => innermostId(String(member)) === ownId);
    if (pid !== undefined && other === undefined) return pid;
    const cause = pid === undefined ? "finds no such process" : "finds several, each in a PID namespace of its own";
    throw new InputError(
      `the program says that it is process ${ownId}, but exec ${cause}. It must see the program's threads to know ` +
        "when time may pass, so run exec itself inside the program's PID namespace",
    );
  }

  hasDebugger(): boolean {
    return this.#members().some((pid) => DEBUGGER.test(readProc(`${pid}/comm`)?.trimEnd() ?? ""));
  }

  /** Spares those that have left the session, as a daemon does. */
  kill(): void {
    const session = statField(readProc("self/stat"), STAT_SESSION);
    for (const pid of this.#members()) {
      if (statField(readProc(`${pid}/stat`), STAT_SESSION) === session) unlessGone(() => process.kill(pid, "SIGKILL"));
    }
  }

  /**
   * The program shares our process group, so that it keeps the terminal, and an orphan has another parent by now. What
   * marks an orphan is the variable that it inherited.
   */
  #members(): number[] {
    const ownStart = statField(readProc("self/stat"), STAT_START_TIME);
    const parents = new Map<number, number>();
    for (const pid of numberedEntries("")) {
      const stat = readProc(`${pid}/stat`);
      if (statField(stat, STAT_START_TIME) >= ownStart) parents.set(pid, statField(stat, STAT_PARENT));
    }
    const descends = (pid: number | undefined): boolean =>
      pid !== undefined && (pid === this.root ? parents.get(pid) === process.pid : descends(parents.get(pid)));
    return [...parents.keys()].filter((pid) => descends(pid) || readProc(`${pid}/environ`)?.includes(`${this.mark}\0`));
  }
}
