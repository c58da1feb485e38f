// Needs two idle cores, and five minutes. FUZZ_SEEDS and FUZZ_SECONDS shorten it.
import type { Figure } from "./figure";
import { buildMazes, searchWithCredible, SEEDS } from "./fuzz/maze-project";
import { median } from "./sides";

export default async function (): Promise<Figure[]> {
  await buildMazes();
  const ratios: number[] = [];
  for (const seed of SEEDS) {
    const [one, two] = [await searchWithCredible(seed, 1), await searchWithCredible(seed, 2)];
    ratios.push(two.callsPerSecond / one.callsPerSecond);
  }
  const name = "calls a second in the mazes, two workers over one";
  return [{ name, value: median(ratios), unit: "x", atLeast: 1.6 }];
}
