const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Hears the first request to end, after which a second has its usual effect. Returns a function that stops listening. */
export function onInterruption(listener: (signal: NodeJS.Signals) => void): () => void {
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, hear);
  };
  const hear = (signal: NodeJS.Signals): void => {
    stopListening();
    listener(signal);
  };
  for (const signal of SIGNALS) process.on(signal, hear);
  return stopListening;
}
