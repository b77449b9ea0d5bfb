/** Registered callbacks. `all` is never changed in place, so a listener may add or remove others while it runs. */
export class Listeners<Listener> {
  all: readonly { readonly listener: Listener }[] = [];

  /** Returns a function that removes the listener. */
  add(listener: Listener): () => void {
    const added = { listener };
    this.all = [...this.all, added];
    return () => {
      this.all = this.all.filter((other) => other !== added);
    };
  }
}
