import type { Source } from "./suspend";

/** The user's name for each source, by its koid or by the kernel's name for it, such as "IRQ 212". */
export type Labels = ReadonlyMap<bigint | string, string>;

/** A copy with the user's label, which outranks the driver's name; or the source itself if it has none. */
export function labelled<Some extends Source>(source: Some, labels: Labels): Some {
  const label = labels.get(source.koid) ?? labels.get(source.name);
  return label === undefined ? source : { ...source, label };
}
