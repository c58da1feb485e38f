import { fork, type ForkOptions } from "node:child_process";
import { once } from "node:events";

export interface Side {
  /** Does the work `count` times. */
  run(count: number): Promise<{ milliseconds: number; heap: number }>;
  stop(): void;
}

/** Starts fixture-projects/bench/worker.js, or a script that loads it. */
export async function startSide(script: string, options: ForkOptions): Promise<Side> {
  const child = fork(script, { execArgv: [], ...options, env: { ...process.env, ...options.env } });
  const died = once(child, "exit").then(() => Promise.reject(new Error(`${script} ended early`)));
  died.catch(() => {});
  const reply = async () => (await Promise.race([once(child, "message"), died]))[0];
  await reply();
  return {
    run(count) {
      child.send(count);
      return reply();
    },
    stop: () => child.disconnect(),
  };
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * The time of `subject` over that of `baseline`. They take turns, so that a change in the machine's
 * speed hits both. The first third of the rounds warms up, and the result is the others' median.
 */
export async function ratio(
  subject: Promise<Side>,
  baseline: Promise<Side>,
  rounds: number,
  count: number,
) {
  const sides = await Promise.all([subject, baseline]);
  try {
    const ratios = [];
    for (let round = 0; round < rounds; round++) {
      const order = round % 2 ? [0, 1] : [1, 0];
      const times = [];
      for (const at of order) times[at] = (await sides[at].run(count)).milliseconds;
      ratios.push(times[0] / times[1]);
    }
    return median(ratios.slice(Math.floor(rounds / 3)));
  } finally {
    for (const side of sides) side.stop();
  }
}

/** For a figure near its target: one pair of processes can be several percent off for all its life. */
export async function steadyRatio(measure: () => Promise<number>): Promise<number> {
  const ratios = [];
  for (let pair = 0; pair < 7; pair++) ratios.push(await measure());
  console.log(`  (pairs: ${ratios.map((each) => each.toFixed(2)).join(", ")})`);
  return median(ratios);
}
