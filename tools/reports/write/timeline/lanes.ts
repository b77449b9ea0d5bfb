// Gives the worst sources a row each, and the rest one between them.
import { plural } from "../../../text/printable";
import { isDeadline } from "../../entry";
import { fullName } from "../../explain/names";
import type { Summary } from "../../explain/summary";
import type { SourceSummary } from "../../explain/tally";
import { roughly } from "./axis";

/** What a row stands for, and what that cost. */
interface Cost {
  readonly name: string;
  /** How many sources it stands for. */
  readonly sources: number;
  /** The nanoseconds awake that it is charged with. */
  readonly awake: number;
  readonly woke: number;
  readonly blocked: number;
  readonly suspected: number;
}

export interface Ranking {
  /** Worst first. */
  readonly sources: readonly Cost[];
  /** In nanoseconds: the time suspended, the time awake, and the part of that with no known cause. */
  readonly suspended: number;
  readonly awake: number;
  readonly unattributed: number;
  /** The suspends with no known cause. */
  readonly unexplained: number;
}

export interface Lane {
  readonly name: string;
  /** "12 min awake · woke 3" */
  readonly figures: string;
  /** Its part of the time awake, from 0 to 1. */
  readonly share: number;
}

export interface Lanes {
  readonly list: Lane[];
  /** The index in the list of the lane that the least costly sources share, if there is one. */
  readonly shared: number | undefined;
  /** The index in the list of the lane that shows a mark with this rank. */
  indexOf(rank: number | undefined): number;
}

/** Past this many, the least costly sources are only known together. */
export const MAX_RANKED = 1000;

function costOf(source: SourceSummary): Cost {
  const { awake, woke, blocked, suspected } = source;
  const name = isDeadline(source) && source.label === undefined ? "deadline (koid 1)" : fullName(source);
  return { name, sources: 1, awake: Number(awake), woke, blocked, suspected };
}

/** The last of the `most` costs stands for all that would not fit. */
function foldedTo(most: number, costs: readonly Cost[]): readonly Cost[] {
  if (costs.length <= most) return costs;
  const rest = costs.slice(most - 1);
  const sum = (figure: Exclude<keyof Cost, "name">): number => rest.reduce((total, cost) => total + cost[figure], 0);
  const counts = { sources: sum("sources"), woke: sum("woke"), blocked: sum("blocked"), suspected: sum("suspected") };
  const together = { name: plural(counts.sources, "other source"), awake: sum("awake"), ...counts };
  return [...costs.slice(0, most - 1), together];
}

export function rankingOf({ sources, suspended, awake, unattributed, unexplained }: Summary): Ranking {
  const times = { suspended: Number(suspended), awake: Number(awake), unattributed: Number(unattributed) };
  return { sources: foldedTo(MAX_RANKED, sources.map(costOf)), ...times, unexplained };
}

/** A lane's share in words, or nothing if it has none. */
export function percentOf({ share }: Lane): string {
  if (share === 0) return "";
  return share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`;
}

/** The lane of the time awake. */
export function systemLane({ suspended, awake }: Ranking): Lane {
  return { name: "system awake", figures: `${roughly(awake)} of ${roughly(suspended + awake)}`, share: 0 };
}

/** At most `most` lanes for sources, then one for unknown causes if there are any. */
export function lanesOf({ sources, awake: total, unattributed, unexplained }: Ranking, most: number): Lanes {
  function lane(name: string, awake: number, deeds: (string | false)[]): Lane {
    const figures = [awake > 0 && `${roughly(awake)} awake`, ...deeds].filter(Boolean).join(" · ");
    return { name, figures: figures || "no cost", share: total > 0 ? awake / total : 0 };
  }
  const shown = foldedTo(most, sources);
  const list = shown.map(({ name, awake, woke, blocked, suspected }) =>
    lane(name, awake, [
      woke > 0 && `woke ${woke}`,
      blocked > 0 && `blocked ${blocked}`,
      suspected > 0 && `suspected ${suspected}`,
    ]),
  );
  if (unexplained > 0 || unattributed > total / 100) {
    list.push(lane("no known cause", unattributed, [unexplained > 0 && plural(unexplained, "suspend")]));
  }
  return {
    list,
    shared: (shown.at(-1)?.sources ?? 1) > 1 ? shown.length - 1 : undefined,
    indexOf: (rank) => (rank === undefined ? shown.length : Math.min(rank, shown.length - 1)),
  };
}
