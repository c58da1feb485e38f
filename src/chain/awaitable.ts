/** A value that is at hand, or the promise of one. Cached state is read without a promise. */
export type Awaitable<Value> = Value | Promise<Value>;

/** Continues at once with a value that is at hand, where `await` would always yield. */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** As `try` and `catch` around an `await`, without yielding for a value that is at hand. */
export function orCatch<Value>(
  work: () => Awaitable<Value>,
  recover: (error: unknown) => Value,
): Awaitable<Value> {
  try {
    const value = work();
    return value instanceof Promise ? value.catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}

/** The same for `try` and `finally`. */
export function andFinally<Value>(work: () => Awaitable<Value>, end: () => void): Awaitable<Value> {
  const ended = orCatch(work, (error) => {
    end();
    throw error;
  });
  return andThen(ended, (value) => {
    end();
    return value;
  });
}
