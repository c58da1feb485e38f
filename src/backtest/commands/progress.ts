import { SingleBar } from "cli-progress";

/** Milliseconds between two plain lines. */
const LINE_INTERVAL = 10_000;

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 90) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A bar on a terminal; in CI or a file, a plain line now and then. */
export class Progress {
  private readonly bar?: SingleBar;
  private started?: number;
  private lastLine = -Infinity;
  private lastDone = -1;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly now = (): number => performance.now(),
  ) {
    if (!stream.isTTY || process.env.CI) return;
    const format = "{bar} {status}";
    this.bar = new SingleBar({
      stream,
      format,
      barsize: 24,
      clearOnComplete: true,
      linewrap: true,
    });
  }

  update(done: number, total: number): void {
    if (done === this.lastDone || total === 0) return;
    this.lastDone = done;
    const elapsed = this.now() - (this.started ??= this.now());
    const left =
      done > 0 && done < total ? `, ${duration((elapsed * (total - done)) / done)} left` : "";
    const status = `${done}/${total} blocks (${Math.floor((100 * done) / total)}%)${left}`;
    if (this.bar?.isActive) this.bar.update(done, { status });
    else if (this.bar) this.bar.start(total, done, { status });
    else if (done === total || elapsed - this.lastLine >= LINE_INTERVAL) {
      this.lastLine = elapsed;
      this.stream.write(`Replayed ${status}\n`);
    }
  }

  /** Call it before printing. The next update draws the bar again. */
  clear(): void {
    this.bar?.stop();
  }
}
