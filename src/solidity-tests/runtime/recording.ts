/** A list that grows without being copied or changed, so that tests can share what `setUp` recorded. */
export class Recording<Item> {
  constructor(private readonly last?: { readonly item: Item; readonly before: Recording<Item> }) {}

  with(item: Item): Recording<Item> {
    return new Recording({ item, before: this });
  }

  /** Oldest first. */
  items(): Item[] {
    const items: Item[] = [];
    for (let link = this.last; link; link = link.before.last) items.push(link.item);
    return items.reverse();
  }
}
