/** The time that one run of a check may take. Waiting for the node is not the check's doing, so is free. */
export class Allowance {
  /** Resolves when the time is spent. */
  readonly spent: Promise<void>;
  private expire!: () => void;
  private timer?: NodeJS.Timeout;
  private pausing?: NodeJS.Immediate;
  private waits = 0;
  private ended = false;
  /** Absent while the clock stands. */
  private deadline?: number;

  constructor(private left: number) {
    this.spent = new Promise((resolve) => (this.expire = resolve));
  }

  start(): void {
    if (this.ended || this.deadline !== undefined) return;
    this.deadline = performance.now() + this.left;
    this.timer = setTimeout(this.expire, Math.max(this.left, 0));
  }

  /** Looks at the clock, for work that never returns to the event loop, where the timer waits. */
  isSpent(): boolean {
    const isSpent = this.deadline !== undefined && performance.now() > this.deadline;
    if (isSpent) this.expire();
    return isSpent;
  }

  /** Stops the clock while there is nothing to do but wait for `answer`. */
  excuse(answer: Promise<unknown>): void {
    const answered = (): void => {
      this.waits--;
      this.start();
      this.pauseWhenIdle();
    };
    this.waits++;
    this.pauseWhenIdle();
    answer.then(answered, answered);
  }

  end(): void {
    this.ended = true;
    clearTimeout(this.timer);
    clearImmediate(this.pausing);
  }

  /** Not at once, or overlapping reads from a cache could keep the clock standing for ever. */
  private pauseWhenIdle(): void {
    if (this.ended || this.waits === 0) return;
    this.pausing ??= setImmediate(() => {
      this.pausing = undefined;
      if (this.waits === 0 || this.deadline === undefined || this.isSpent()) return;
      this.left = this.deadline - performance.now();
      this.deadline = undefined;
      clearTimeout(this.timer);
    });
  }
}
