// Charges all time awake to someone: to the sources that are signaled in it, and the rest to the last suspend's cause.
import { earlierOf, laterOf } from "../../text/time";

/** What one source is charged with, in nanoseconds. */
export class Account {
  awake = 0n;
  /** The part of `awake` that follows a suspend of which it is only the likeliest cause. */
  doubtful = 0n;
  /** Time charged to others after a suspend that it too may have ended. */
  possible = 0n;
  /** While the ledger settles: how many of its spans are open, and the running share when the first of them opened. */
  openSpans = 0;
  shareAtOpen = 0n;
}

/** Who answers for the time after a suspend. */
export interface Blame {
  readonly culprits: readonly Account[];
  /** Absent if the culprits are certain. */
  readonly otherSuspects: readonly Account[] | undefined;
}

interface Stretch {
  readonly from: bigint;
  readonly to: bigint;
  readonly blame: Blame;
}

interface Span {
  readonly from: bigint;
  readonly to: bigint;
  readonly account: Account;
}

interface Edge {
  readonly time: bigint;
  readonly account: Account;
  readonly opens: boolean;
}

/** The ledger waits for entries that were left unreported until it holds this many stretches and spans. */
const MAX_UNSETTLED = 20_000;

const byTime = (a: Edge, b: Edge): number => (a.time < b.time ? -1 : a.time > b.time ? 1 : 0);

function chargeRest({ culprits, otherSuspects }: Blame, time: bigint): void {
  let payers = culprits.length;
  let left = time;
  for (const account of culprits) {
    const share = payers === 1 ? left : left / BigInt(payers);
    account.awake += share;
    if (otherSuspects) account.doubtful += share;
    if (--payers > 0) left -= share;
  }
  if (otherSuspects) for (const account of otherSuspects) account.possible += time;
}

function edgesOf(spans: readonly Span[]): Edge[] {
  const edges: Edge[] = [];
  for (const { from, to, account } of spans) {
    edges.push({ time: from, account, opens: true }, { time: to, account, opens: false });
  }
  return edges.sort(byTime);
}

function areFewAndApart(spans: readonly Span[]): boolean {
  if (spans.length > 8) return false;
  for (let one = 1; one < spans.length; one++) {
    const { from, to } = spans[one] as Span;
    for (let other = 0; other < one; other++) {
      if (from < (spans[other] as Span).to && (spans[other] as Span).from < to) return false;
    }
  }
  return true;
}

/** The usual case, in which nothing is shared. */
function chargeApart({ from, to, blame }: Stretch, spans: readonly Span[]): void {
  let rest = to - from;
  for (const span of spans) {
    if (span.to <= from || span.from >= to) continue;
    const time = earlierOf(span.to, to) - laterOf(span.from, from);
    span.account.awake += time;
    rest -= time;
  }
  chargeRest(blame, rest);
}

/** Shares time equally among the accounts with an open span, at a cost that does not grow with their number. */
class Sharing {
  open = 0;
  /** What an account that was open all along would owe. */
  #share = 0n;
  /** The nanoseconds that did not divide evenly. The next account to close takes them. */
  #odd = 0n;

  pass(time: bigint): void {
    if (this.open === 1) {
      this.#share += time;
    } else {
      this.#share += time / BigInt(this.open);
      this.#odd += time % BigInt(this.open);
    }
  }

  cross({ account, opens }: Edge): void {
    if (opens) {
      if (account.openSpans++ > 0) return;
      account.shareAtOpen = this.#share;
      this.open++;
    } else if (--account.openSpans === 0) {
      account.awake += this.#share - account.shareAtOpen + this.#odd;
      this.#odd = 0n;
      this.open--;
    }
  }
}

function chargeShared(stretches: readonly Stretch[], spans: readonly Span[]): void {
  const edges = edgesOf(spans);
  const sharing = new Sharing();
  let at = 0;
  for (const { from, to, blame } of stretches) {
    let rest = 0n;
    for (let time = from; time < to;) {
      while (at < edges.length && (edges[at] as Edge).time <= time) sharing.cross(edges[at++] as Edge);
      const edge = at < edges.length ? (edges[at] as Edge).time : to;
      const until = edge < to ? edge : to;
      if (sharing.open === 0) rest += until - time;
      else sharing.pass(until - time);
      time = until;
    }
    chargeRest(blame, rest);
  }
  while (at < edges.length) sharing.cross(edges[at++] as Edge);
}

/** Takes the stretches awake of one boot in order, and the spans in which sources were signaled in any order. */
export class Ledger {
  readonly #stretches: Stretch[] = [];
  readonly #spans: Span[] = [];

  get isFull(): boolean {
    return this.#stretches.length + this.#spans.length >= MAX_UNSETTLED;
  }

  addStretch(from: bigint, to: bigint, blame: Blame): void {
    this.#stretches.push({ from, to, blame });
  }

  addSpan(account: Account, from: bigint, to: bigint): void {
    if (from < to) this.#spans.push({ from, to, account });
  }

  /** Charges the stretches so far. The spans that reach past `next`, where the next one starts, are kept for it. */
  settle(next: bigint): void {
    const [stretches, spans] = [this.#stretches, this.#spans];
    if (areFewAndApart(spans)) for (const stretch of stretches) chargeApart(stretch, spans);
    else chargeShared(stretches, spans);
    // Emptied in place, the lists keep their room.
    while (stretches.length > 0) stretches.pop();
    let kept = 0;
    for (const span of spans) if (span.to > next) spans[kept++] = span;
    while (spans.length > kept) spans.pop();
  }
}
