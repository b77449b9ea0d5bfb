import type { MarkKind } from "./marks";
import { bar, box, cross, diamond, query, tail } from "./shapes";

/** The size of a key's sample, whose corner is at the origin. */
export const SAMPLE = { width: 26, height: 18 };

export interface Legend {
  readonly keys: { readonly text: string; readonly sample: string }[];
  readonly note: string;
}

const KEYS: Record<"symbols" | "columns", [kinds: MarkKind[], text: string, sample: () => string][]> = {
  symbols: [
    [["asleep"], "asleep", () => box("sleep", 1, 1, 24, 16)],
    [["signal", "signaled"], "signal to ack", () => bar(3, 22, 9)],
    [["unacknowledged"], "ack not reported", () => bar(2, 7, 9) + tail(7, 9)],
    [["woke"], "woke the system", () => diamond(17, 9)],
    [["blocked"], "kept it awake", () => cross(17, 9)],
    [["suspect"], "may be the cause", () => query(17, 9)],
  ],
  columns: [
    [["awake"], "share of time awake", () => box("awake", 13, 3, 12, 12)],
    [["woke"], "woke the system", () => box("woke", 13, 3, 12, 12)],
    [["blocked"], "kept it awake", () => box("blocked", 13, 3, 12, 12)],
    [["suspect"], "may be the cause", () => box("suspect", 13, 3, 12, 12)],
    [["signal", "signaled", "unacknowledged"], "signaled (solid: most of the time)", () => box("bar", 5, 7, 20, 5)],
  ],
};

/** Explains only the kinds of mark that were drawn. */
export function legendOf(style: keyof typeof KEYS, drawn: ReadonlySet<MarkKind>, note: string): Legend {
  const used = KEYS[style].filter(([kinds]) => kinds.some((kind) => drawn.has(kind)));
  return { keys: used.map(([, text, sample]) => ({ text, sample: sample() })), note };
}
