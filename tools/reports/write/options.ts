import type { Recording } from "../explain/recording";

/** What to write, beyond the format. */
export interface WriteOptions {
  /** `first` puts the summary before the text of several reports. `only` writes nothing else, as text or JSON. */
  readonly summary?: "first" | "only" | undefined;
  /** Another night. With it, only the summary is written, and it opens with what got worse since that night. */
  readonly baseline?: Recording | undefined;
}
