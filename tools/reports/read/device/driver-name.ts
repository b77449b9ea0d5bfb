/** The activity governor's words for an entry, in Inspect and in its log: the only place where a koid gets a name. */
const WAKE_REASON = /^koid:(\d{1,20}) name:(.{1,256}?) report /;

/** The koid and the name of its driver. */
export function parseWakeReason(text: string): [koid: bigint, driver: string] | undefined {
  const [, koid, driver] = WAKE_REASON.exec(text) ?? [];
  // A slice of a string would keep the whole of it alive.
  return koid === undefined ? undefined : [BigInt(koid), Array.from(driver as string).join("")];
}
