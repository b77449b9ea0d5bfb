/** An item's place in at most one `List`. */
export class Link<Item> {
  list: List<Item> | undefined;
  previous: Link<Item> | undefined;
  next: Link<Item> | undefined;

  constructor(readonly item: Item) {}

  get isListed(): boolean {
    return this.list !== undefined;
  }

  remove(): void {
    const { list, previous, next } = this;
    if (!list) return;
    if (previous) previous.next = next;
    else list.first = next;
    if (next) next.previous = previous;
    else list.last = previous;
    list.size--;
    this.list = this.previous = this.next = undefined;
  }
}

/** A doubly linked list: every operation is O(1) and allocates nothing. Pushing a listed link moves it. */
export class List<Item> {
  first: Link<Item> | undefined;
  last: Link<Item> | undefined;
  size = 0;

  pushBack(link: Link<Item>): void {
    link.remove();
    this.#insert(link, this.last, undefined);
  }

  pushFront(link: Link<Item>): void {
    link.remove();
    this.#insert(link, undefined, this.first);
  }

  /** The item that is being visited may leave the list meanwhile. */
  *[Symbol.iterator](): Generator<Item> {
    for (let link = this.first; link;) {
      const { item, next } = link;
      yield item;
      link = next;
    }
  }

  #insert(link: Link<Item>, previous: Link<Item> | undefined, next: Link<Item> | undefined): void {
    link.list = this;
    link.previous = previous;
    link.next = next;
    if (previous) previous.next = link;
    else this.first = link;
    if (next) next.previous = link;
    else this.last = link;
    this.size++;
  }
}
