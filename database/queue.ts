interface Link<T> {
  readonly item: T;
  next: Link<T> | undefined;
}

/** First in, first out. An array's `shift` copies the whole array once that is long. */
export class Queue<T> {
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  peek(): T | undefined {
    return this.#first?.item;
  }

  push(item: T): void {
    const link = { item, next: undefined };
    if (this.#last) this.#last.next = link;
    else this.#first = link;
    this.#last = link;
    this.#size++;
  }

  /** Takes time in proportion to the item's place in the line. */
  delete(item: T): void {
    let before = this.#first;
    if (before?.item === item) return void this.shift();
    while (before?.next && before.next.item !== item) before = before.next;
    if (!before?.next) return;
    if (before.next === this.#last) this.#last = before;
    before.next = before.next.next;
    this.#size--;
  }

  shift(): T | undefined {
    const link = this.#first;
    if (!link) return undefined;
    this.#first = link.next;
    // A dead link in the old generation would otherwise keep all later ones alive until a full collection.
    link.next = undefined;
    if (--this.#size === 0) this.#last = undefined;
    return link.item;
  }
}
