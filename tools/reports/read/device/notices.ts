/** Passes on the first notices about a file, and counts the rest. */
export class Notices {
  #count = 0;

  constructor(
    private readonly notify: (message: string) => void,
    private readonly limit = 20,
  ) {}

  add(message: string): void {
    if (++this.#count <= this.limit) this.notify(message);
  }

  end(): void {
    if (this.#count > this.limit) this.notify(`and ${this.#count - this.limit} more such notices`);
  }
}
