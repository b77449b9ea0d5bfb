// The table of a report's entries. It is most of the text of a long night, so it makes no strings.
import { flagNames } from "../entry";
import type { ExactEntry } from "../exact-report";
import { shortName } from "../explain/names";
import type { JudgedReport, Role } from "../explain/suspend";
import { remember } from "../remember";
import { displayWidth } from "./table";
import { phrase, type TextBuffer, widthOfBigint, widthOfInstant, widthOfNumber } from "./text-buffer";

const GAP = 2;
const [ROLE, SOURCE, KOID] = [phrase("role"), phrase("source"), phrase("koid")];
const [FIRST, LAST, ACK] = [phrase("first signal"), phrase("last signal"), phrase("last ack")];
const [SIGNALS, FLAGS] = [phrase("signals"), phrase("  flags\n")];
const KNOWN_FLAGS = [0, 1, 2, 3].map((flags) => phrase(flagNames({ flags })));

function measured(text: string): { text: string; width: number } {
  return { text, width: displayWidth(text) };
}

const unlabelled = remember((name) => measured(shortName({ name })));
const sourceCell = (entry: ExactEntry): ReturnType<typeof measured> =>
  entry.label === undefined ? unlabelled(entry.name) : measured(shortName(entry));

export class EntryTable {
  #widths = { role: 0, source: 0, koid: 0, first: 0, last: 0, ack: 0, signals: 0 };

  constructor(private readonly out: TextBuffer) {}

  /** Fits the columns to the report, and writes their titles. */
  begin({ entries, roles }: JudgedReport): void {
    let [role, source, koid, signals] = [ROLE.length, SOURCE.length, KOID.length, SIGNALS.length];
    let [first, last, ack] = [FIRST.length, LAST.length, ACK.length];
    for (const { length } of roles) role = Math.max(role, length);
    for (const entry of entries) {
      source = Math.max(source, sourceCell(entry).width);
      koid = Math.max(koid, widthOfBigint(entry.koid));
      first = Math.max(first, widthOfInstant(entry.initial_signal_time));
      last = Math.max(last, widthOfInstant(entry.last_signal_time));
      ack = Math.max(ack, widthOfInstant(entry.last_ack_time));
      signals = Math.max(signals, widthOfNumber(entry.signal_count));
    }
    this.#widths = { role, source, koid, first, last, ack, signals };
    const { out } = this;
    out.spaces(GAP).phrase(ROLE);
    out.spaces(role - ROLE.length + GAP).phrase(SOURCE);
    out.spaces(source - SOURCE.length + GAP + koid - KOID.length).phrase(KOID);
    out.spaces(GAP + first - FIRST.length).phrase(FIRST);
    out.spaces(GAP + last - LAST.length).phrase(LAST);
    out.spaces(GAP + ack - ACK.length).phrase(ACK);
    out.spaces(GAP + signals - SIGNALS.length).phrase(SIGNALS);
    out.phrase(FLAGS);
  }

  row(entry: ExactEntry, role: Role): void {
    const { out } = this;
    const widths = this.#widths;
    const source = sourceCell(entry);
    out.spaces(GAP).text(role);
    out.spaces(widths.role - role.length + GAP).text(source.text);
    out.spaces(widths.source - source.width + GAP + widths.koid - widthOfBigint(entry.koid)).bigint(entry.koid);
    this.#time(entry.initial_signal_time, widths.first);
    this.#time(entry.last_signal_time, widths.last);
    this.#time(entry.last_ack_time, widths.ack);
    out.spaces(GAP + widths.signals - widthOfNumber(entry.signal_count)).number(entry.signal_count);
    if (entry.flags !== 0) out.spaces(GAP).phrase(KNOWN_FLAGS[entry.flags] ?? phrase(flagNames(entry)));
    out.char("\n");
  }

  #time(time: bigint, width: number): void {
    this.out.spaces(GAP + width - widthOfInstant(time)).instant(time);
  }
}
