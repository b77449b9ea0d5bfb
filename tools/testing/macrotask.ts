// The host runs a macrotask only once no promise has anything left to do, which is how a simulation knows that its tasks wait.

/** Node runs the promises that are due between two immediates of one turn, so a turn can serve many callbacks. */
const BATCH = 32;

const waiting: (() => void)[] = [];
let requested = 0;

function runNext(): void {
  requested--;
  waiting.shift()?.();
}

function throughChannel(): () => void {
  const { port1, port2 } = new MessageChannel();
  const receiver = port1 as unknown as { onmessage: (() => void) | null };
  const receive = (): void => {
    runNext();
    // A port that listens keeps Node from exiting.
    if (requested === 0) receiver.onmessage = null;
  };
  return () => {
    receiver.onmessage ??= receive;
    port2.postMessage(0);
  };
}

// Taken as this module loads, so that a test runner's fake timers, which have a `clock`, cannot stop a simulation.
const host: Partial<typeof globalThis> = globalThis;
const { setImmediate: immediate, setTimeout: timeout, clearTimeout: cancelTimeout } = host;

function chooseMacrotask(): () => void {
  if (immediate && !("clock" in immediate)) return () => immediate(runNext);
  return host.MessageChannel ? throughChannel() : () => timeout?.(runNext);
}

/** Calls back after real time has passed. Returns a function that cancels that. */
export function afterRealTime(milliseconds: number, callback: () => void): () => void {
  const timer = timeout?.(callback, milliseconds);
  return () => cancelTimeout?.(timer);
}

let request: (() => void) | undefined;

/** Calls back once every chain of promises has run as far as it can. */
export function afterMicrotasks(callback: () => void): void {
  waiting.push(callback);
  if (requested >= waiting.length) return;
  request ??= chooseMacrotask();
  for (let count = 0; count < BATCH; count++) request();
  requested += BATCH;
}
