/** A page of a long list, narrowed by a search. */
export class Paging<Item> {
  readonly size: number;
  readonly matches: Item[];
  readonly page: number;
  readonly shown: Item[];
  readonly total: number;
  search = $state("");
  private turnedTo = $state(0);
  private isPinned = $state.raw<(item: Item) => boolean>();

  constructor(
    items: () => Item[],
    size: number | (() => number),
    nameOf: (item: Item) => string = String,
  ) {
    this.size = $derived(typeof size === "number" ? size : size());
    this.total = $derived(items().length);
    const sought = $derived(this.search.trim().toLowerCase());
    this.matches = $derived(
      items().filter(
        (item) => nameOf(item).toLowerCase().includes(sought) || this.isPinned?.(item),
      ),
    );
    this.page = $derived(
      Math.max(Math.min(this.turnedTo, Math.ceil(this.matches.length / this.size) - 1), 0),
    );
    this.shown = $derived(this.matches.slice(this.page * this.size, (this.page + 1) * this.size));
  }

  find(text: string): void {
    this.search = text;
    this.turnedTo = 0;
    this.isPinned = undefined;
  }

  /** An item that is being renamed stays among those found. */
  pin(isPinned: (item: Item) => boolean): void {
    this.isPinned = isPinned;
  }

  turnTo(page: number): void {
    this.turnedTo = page;
  }
}
