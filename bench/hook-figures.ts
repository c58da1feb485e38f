import type { Figure } from "./figure";
import { coldRatio, ratio, steadyRatio, type Side } from "./sides";

/** Starts a workload without the plugin, with it but nothing registered, or with its assertions. */
export type Start = (workload: string, side: "plain" | "idle" | "guarded") => Promise<Side>;

/** What the network hook costs, on whichever Hardhat `start` runs. */
export async function hookFigures(start: Start): Promise<Figure[]> {
  const overPlain = (workload: string, rounds = 60, count = 15) =>
    ratio(start(workload, "guarded"), start(workload, "plain"), rounds, count);
  const over = (workload: string, baseline: string, rounds: number, count: number) =>
    ratio(start(workload, "guarded"), start(baseline, "guarded"), rounds, count);

  const rows: [string, number | undefined, () => Promise<number>][] = [
    [
      "ERC-4626 deposit, nothing registered",
      1.05,
      () => steadyRatio(() => ratio(start("deposit", "idle"), start("deposit", "plain"), 150, 15)),
    ],
    [
      "ETH transfer that cannot reach an assertion",
      1.25,
      () => steadyRatio(() => overPlain("etherTransfer")),
    ],
    [
      "token transfer that cannot reach an assertion",
      1.25,
      () => steadyRatio(() => overPlain("tokenTransfer")),
    ],
    [
      "ERC-4626 deposit, one assertion reading before and after",
      1.8,
      () => steadyRatio(() => overPlain("deposit")),
    ],
    [
      "the first 100 such deposits of a process, after register",
      2.5,
      () =>
        steadyRatio(() => coldRatio(start("deposit", "guarded"), start("deposit", "plain"), 4, 25)),
    ],
    [
      "the same with 100 more that do not trigger, over one assertion",
      1.1,
      () => steadyRatio(() => over("crowdedDeposit", "deposit", 60, 15)),
    ],
    [
      "1,000 calls with a per-call assertion, over 100 calls",
      12,
      () => over("ticks1000", "ticks100", 9, 2),
    ],
    [
      "a block of 200 deposits over one of 20, per transaction",
      1.5,
      async () => (await over("block200", "block20", 9, 1)) / 10,
    ],
    [
      "Aave v3 borrow under the lending protection",
      2.8,
      () => steadyRatio(() => overPlain("aaveBorrow", 18, 5)),
    ],
  ];
  const figures: Figure[] = [];
  for (const [name, atMost, measure] of rows) {
    if (name.match(process.env.ONLY ?? ""))
      figures.push({ name, atMost, unit: "x", value: await measure() });
  }
  return figures;
}
