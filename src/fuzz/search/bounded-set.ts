/** Distinct items to draw from. When it is full, the oldest goes. */
export class BoundedSet<Item> {
  readonly items: Item[] = [];
  private readonly members = new Set<Item>();

  constructor(private readonly capacity: number) {}

  has(item: Item): boolean {
    return this.members.has(item);
  }

  /** Returns whether the item is new. */
  add(item: Item): boolean {
    if (this.members.has(item)) return false;
    this.members.add(item);
    if (this.items.push(item) > this.capacity) this.members.delete(this.items.shift()!);
    return true;
  }
}
