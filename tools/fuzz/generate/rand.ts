import fc from "fast-check";

const NUMBERS_PER_MOVE = 6;

/** The numbers from which one move makes its choices. They shrink towards 0, which picks the first, plainest choice. */
export const entropy: fc.Arbitrary<number[]> = fc.tuple(...Array.from({ length: NUMBERS_PER_MOVE }, () => fc.nat()));

/** Makes choices from fast-check's numbers, because what there is to choose from depends on the program so far. */
export class Rand {
  private readonly left: number[];
  private turn = 0;

  constructor(numbers: readonly number[]) {
    this.left = [...numbers];
  }

  below(limit: number): number {
    const index = this.turn++ % this.left.length;
    const number = this.left[index] ?? 0;
    this.left[index] = Math.floor(number / limit);
    return number % limit;
  }

  oneIn(times: number): boolean {
    return this.below(times) === times - 1;
  }

  pick<Item>(items: readonly [Item, ...Item[]]): Item;
  pick<Item>(items: readonly Item[]): Item | undefined;
  pick<Item>(items: readonly Item[]): Item | undefined {
    return items.length === 0 ? undefined : items[this.below(items.length)];
  }
}
