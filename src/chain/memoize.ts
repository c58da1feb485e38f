/**
 * Remembers the results of a pure function, and forgets them all when there are too many. For a
 * function that is asked at every opcode or call: an LRU cache costs several times as much a hit.
 */
export function memoize<Key, Value>(
  most: number,
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size === most) known.clear();
      known.set(key, (value = compute(key)));
    }
    return value;
  };
}
