/** Yields the results in order, with no more than `depth` of them loading or waiting. */
export async function* lookAhead<Item, Result>(
  items: Iterable<Item>,
  depth: number,
  load: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const loading: Promise<Result>[] = [];
  for (const item of items) {
    const result = load(item);
    // It rejects when its turn comes, or never, if an earlier one ends the loop.
    result.catch(() => {});
    if (loading.push(result) === depth) yield await loading.shift()!;
  }
  while (loading.length > 0) yield await loading.shift()!;
}
