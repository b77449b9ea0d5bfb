import fc from "fast-check";

const DICE_PER_MOVE = 6;

/** The numbers from which one move makes its choices. They shrink towards 0, which picks the first, plainest choice. */
export const rolls: fc.Arbitrary<number[]> = fc.tuple(...Array.from({ length: DICE_PER_MOVE }, () => fc.nat()));

/** Makes choices from fast-check's numbers, because what there is to choose from depends on the program so far. */
export class Dice {
  private readonly left: number[];
  private turn = 0;

  constructor(rolled: readonly number[]) {
    this.left = [...rolled];
  }

  below(limit: number): number {
    const index = this.turn++ % this.left.length;
    const roll = this.left[index] ?? 0;
    this.left[index] = Math.floor(roll / limit);
    return roll % limit;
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
