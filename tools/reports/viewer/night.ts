// A page's content, gathered for looking things up.
import type { Item, Overview, StepRow } from "../write/page/content";
import { isCause, type Mark } from "../write/timeline/marks";

export interface Row extends StepRow {
  /** The marks of what caused it, or may have. */
  readonly causes: Mark[];
}

export interface Night extends Overview {
  readonly rows: Row[];
  readonly marks: Mark[];
  /** By their numbers. */
  readonly suspends: Map<number, Row>;
}

export function nightOf(items: Iterable<Item>): Night {
  const [rows, marks, suspends]: [Row[], Mark[], Map<number, Row>] = [[], [], new Map<number, Row>()];
  let overview: Overview | undefined;
  for (const item of items) {
    if ("overview" in item) {
      overview = item.overview;
    } else if ("row" in item) {
      const row = Object.assign(item.row, { causes: [] });
      rows.push(row);
      if (row.suspend) suspends.set(row.suspend.number, row);
    } else {
      marks.push(item);
      if (isCause(item)) rows.at(-1)?.causes.push(item);
    }
  }
  return { ...(overview as Overview), rows, marks, suspends };
}
