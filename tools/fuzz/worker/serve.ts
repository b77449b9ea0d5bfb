// The worker's side: it answers one request at a time.
import { Worker as Thread } from "node:worker_threads";
import type { LoadedTarget } from "../../programs/loaded-target";
import { missingFeatures, type Syscalls, type Target } from "../../programs/target";
import { InputError } from "../../text/input-error";
import { defaultSettings, listing } from "../generate/sweeps";
import { runJob } from "./jobs";
import { type JournalWriter, journalWriter } from "./journal";
import type { Reply, Request, TargetSpec } from "./messages";

/** The worker leads a process group, which holds whatever the target has started too. */
function killGroup(): void {
  process.kill(process.platform === "win32" ? process.pid : -process.pid, "SIGKILL");
}

/** A command that was killed outright cannot clean up, and a stuck target keeps this thread from noticing. */
function dieWithParent(): void {
  const watch = `setInterval(() => process.ppid === ${process.ppid} || process.kill(-process.pid, "SIGKILL"), 200)`;
  new Thread(watch, { eval: true, execArgv: [] }).unref();
}

/** The target's own functions, with syscalls that do nothing. */
function withIdleSyscalls(api: Target): Target {
  const idle = (syscalls: Syscalls): Syscalls =>
    new Proxy({} as Syscalls, {
      get: (_, name: keyof Syscalls) => (typeof syscalls[name] === "function" ? () => 0 : undefined),
    });
  return Object.create(api, {
    bindSyscalls: { value: (...args: Parameters<Target["bindSyscalls"]>) => idle(api.bindSyscalls(...args)) },
  }) as Target;
}

export function serve(load: (target: TargetSpec) => Promise<LoadedTarget>): void {
  const send = (process.send as (reply: Reply) => boolean).bind(process);
  // Some modules talk to whoever started them, if they can.
  delete process.send;
  let target: LoadedTarget;
  let journal: JournalWriter | undefined;

  async function answer(request: Request): Promise<Reply> {
    switch (request.kind) {
      case "load": {
        const isForeign = request.target.kind !== "own";
        if (!journal && isForeign) dieWithParent();
        journal = journalWriter(isForeign);
        target = await load(request.target);
        if (request.sweeps) listing(request.sweeps);
        return {};
      }
      case "probe":
        try {
          const api = request.calls ? target.api : withIdleSyscalls(target.api);
          return { missing: missingFeatures(api, defaultSettings(request.profile)) };
        } catch {
          // The first program meets the same exception, and reports it.
          return { missing: [] };
        }
      case "run":
        await runJob(target, request.job, journal as JournalWriter);
        return {};
      case "close":
        return { death: await target.process?.close() };
    }
  }

  process.on("disconnect", killGroup);
  process.on("message", (request: Request) => {
    void answer(request).then(send, (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      send({ refusal: error.message });
    });
  });
}
