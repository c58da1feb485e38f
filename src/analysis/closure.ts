/** The items, and all that `step` leads to from them. */
export function closure<Item>(
  items: Iterable<Item>,
  step: (item: Item) => Iterable<Item>,
): Set<Item> {
  const found = new Set(items);
  for (const item of found) for (const next of step(item)) found.add(next);
  return found;
}
