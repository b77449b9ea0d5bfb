import { decodeExact, encodeExact, type ExactReport } from "../exact-report";
import { MIB } from "./input";

type Marks = Pick<ExactReport, "estimated" | "logged" | "untimed" | "gap">;

/** The index has a report's block, its start and end there, and the number of its marks. */
const INDEX_WIDTH = 4;

/**
 * Holds reports outside the JavaScript heap, at about 110 bytes each, so that a file that is slow to read is read
 * only once. Labels and reboots are facts of a boot, and are not kept here.
 */
export class ReportStore {
  length = 0;
  readonly #blocks: Uint8Array[] = [];
  #used = 0;
  #index = new Uint32Array(INDEX_WIDTH);
  readonly #marks: Marks[] = [];
  readonly #markNumbers = new Map<string, number>();

  /** Throws a `TypeError` or a `RangeError`, which names the field, if the report does not fit the structs. */
  push(report: ExactReport): void {
    const raw = encodeExact(report);
    let block = this.#blocks.at(-1);
    if (!block || this.#used + raw.length > block.length) {
      block = new Uint8Array(Math.max(raw.length, Math.min(2 * (block?.length ?? 0), MIB)));
      this.#blocks.push(block);
      this.#used = 0;
    }
    block.set(raw, this.#used);
    if (this.#index.length === INDEX_WIDTH * this.length) {
      const larger = new Uint32Array(2 * this.#index.length);
      larger.set(this.#index);
      this.#index = larger;
    }
    const row = [this.#blocks.length - 1, this.#used, (this.#used += raw.length), this.#numberOf(report)];
    this.#index.set(row, INDEX_WIDTH * this.length++);
  }

  /** A new copy each time. */
  at(position: number): ExactReport {
    const cell = (column: number): number => this.#index[INDEX_WIDTH * position + column] as number;
    const report = decodeExact((this.#blocks[cell(0)] as Uint8Array).subarray(cell(1), cell(2)));
    const { estimated, logged, untimed, gap } = this.#marks[cell(3)] as Marks;
    if (estimated) report.estimated = [...estimated];
    if (logged) report.logged = logged;
    if (untimed) report.untimed = untimed;
    if (gap) report.gap = gap;
    return report;
  }

  #numberOf({ estimated, logged, untimed, gap }: ExactReport): number {
    const key = `${estimated?.join() ?? ""} ${logged ?? ""} ${untimed ?? ""} ${gap ?? ""}`;
    let number = this.#markNumbers.get(key);
    if (number === undefined) {
      number = this.#marks.push({ estimated, logged, untimed, gap }) - 1;
      this.#markNumbers.set(key, number);
    }
    return number;
  }
}
