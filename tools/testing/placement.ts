// Where one run puts its pulses and its fault, as data, as a string to replay, and in words.

/** A pulse on the line `irq` or, without one, a faulted copy. */
export interface PlacedEvent {
  /** Such as `suspend1:asleep`, `suspend1:entry2` or, in the second report after it, `suspend1+2:header`. */
  readonly point: string;
  readonly irq?: number;
}

/** The events of one run, in the order that they happen. */
export type Placement = readonly PlacedEvent[];

/** The moments round a suspend at which a line may fire, apart from those between its entries. `%` is the suspend. */
const MOMENTS = {
  before: "just before %",
  start: "as % starts",
  entering: "while % is entering",
  asleep: "while % is asleep",
  resuming: "while % resumes",
  after: "just after %",
};

/** The three copies of a report, in the order that the kernel makes them. */
const COPIES = { entries: "entries", actual: "entry count", header: "header" };

export type Moment = keyof typeof MOMENTS | `entry${number}`;
export type Copy = keyof typeof COPIES;

export const pulsePoint = (suspend: number, moment: Moment): string => `suspend${suspend}:${moment}`;

/** `report` is 0 for the suspend's own report, and counts the `REPORT_ONLY` calls that follow it. */
export const faultPoint = (suspend: number, report: number, copy: Copy): string =>
  `suspend${suspend}${report > 0 ? `+${report}` : ""}:${copy}`;

const EMPTY = "none";
const COUNT = "[1-9]\\d{0,8}";
const PULSE = new RegExp(
  `^irq(\\d{1,10})@(suspend(${COUNT}):(?:(${Object.keys(MOMENTS).join("|")})|entry(${COUNT})))$`,
);
const FAULT = new RegExp(`^fault@(suspend(0(?=\\+)|${COUNT})(?:\\+(${COUNT}))?:(${Object.keys(COPIES).join("|")}))$`);

const formatEvent = ({ point, irq }: PlacedEvent): string => `${irq === undefined ? "fault" : `irq${irq}`}@${point}`;

/** The string that replays a placement. */
export const formatSchedule = (placement: Placement): string => placement.map(formatEvent).join(",") || EMPTY;

function parseEvent(text: string): PlacedEvent {
  const [, irq, pulse] = PULSE.exec(text) ?? [];
  const point = pulse ?? FAULT.exec(text)?.[1];
  if (point !== undefined) return pulse === undefined ? { point } : { point, irq: Number(irq) };
  const examples = "irq45@suspend1:resuming or fault@suspend2:header";
  throw new RangeError(`${JSON.stringify(text.slice(0, 60))} is not an event of a schedule, such as ${examples}`);
}

/** Throws a `RangeError` that names the event which it cannot read. */
export function parseSchedule(schedule: string): Placement {
  const text = schedule.trim().toLowerCase();
  return text === EMPTY ? [] : text.split(",").map((event) => parseEvent(event.trim()));
}

function describeEvent(event: PlacedEvent): string {
  const text = formatEvent(event);
  if (event.irq !== undefined) {
    const [, , , suspend = "", moment, entry = ""] = PULSE.exec(text) ?? [];
    const when = moment
      ? MOMENTS[moment as keyof typeof MOMENTS]
      : `between entries of the report of %, after entry ${entry}`;
    return `IRQ ${event.irq} fires ${when.replace("%", `suspend ${suspend}`)}`;
  }
  const [, , suspend = "", report, copy] = FAULT.exec(text) ?? [];
  const since = suspend === "0" ? "before the first suspend" : `after suspend ${suspend}`;
  const which = report === undefined ? `the report of suspend ${suspend}` : `report ${report} ${since}`;
  return `the copy of the ${COPIES[copy as Copy]} faults in ${which}`;
}

/** Completes "it fails when …". */
export const describePlacement = (placement: Placement): string =>
  placement.map(describeEvent).join(", and then ") || "no signal or fault is added";
