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

/** Each round's two times. The sides take turns, so that a change in the machine's speed hits both. */
async function timeInTurns(
  subject: Promise<Side>,
  baseline: Promise<Side>,
  rounds: number,
  count: number,
) {
  const sides = await Promise.all([subject, baseline]);
  try {
    const all = [];
    for (let round = 0; round < rounds; round++) {
      const order = round % 2 ? [0, 1] : [1, 0];
      const times: number[] = [];
      for (const at of order) times[at] = (await sides[at].run(count)).milliseconds;
      all.push(times);
    }
    return all;
  } finally {
    for (const side of sides) side.stop();
  }
}

/** The time of `subject` over that of `baseline`: the median of the rounds after the first third. */
export async function ratio(
  subject: Promise<Side>,
  baseline: Promise<Side>,
  rounds: number,
  count: number,
) {
  const times = await timeInTurns(subject, baseline, rounds, count);
  return median(times.slice(Math.floor(rounds / 3)).map(([ours, theirs]) => ours / theirs));
}

/** For a figure near its target: one pair of processes can be several percent off for all its life. */
export async function steadyRatio(measure: () => Promise<number>): Promise<number> {
  const ratios = [];
  for (let pair = 0; pair < 7; pair++) ratios.push(await measure());
  console.log(`  (pairs: ${ratios.map((each) => each.toFixed(2)).join(", ")})`);
  return median(ratios);
}

/** As `ratio`, but of the time of all the rounds together, from the first send of fresh processes on. */
export async function coldRatio(
  subject: Promise<Side>,
  baseline: Promise<Side>,
  rounds: number,
  count: number,
) {
  const times = await timeInTurns(subject, baseline, rounds, count);
  const total = (side: number) => times.reduce((sum, round) => sum + round[side], 0);
  return total(0) / total(1);
}
