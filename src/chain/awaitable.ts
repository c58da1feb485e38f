/** A value that is at hand, or the promise of one. Cached state is read without a promise. */
export type Awaitable<Value> = Value | Promise<Value>;

/** Continues at once with a value that is at hand, where `await` would always yield. */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
