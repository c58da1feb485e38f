// Takes five minutes and more. FUZZ_SEEDS and FUZZ_SECONDS shorten it.
import type { Figure } from "./figure";
import {
  buildMazes,
  type Search,
  searchWithCredible,
  searchWithForge,
  SECONDS,
  SEEDS,
} from "./fuzz/maze-project";

function total(searches: Search[], key: keyof Search): number {
  return searches.reduce((sum, search) => sum + search[key], 0);
}

export default async function (): Promise<Figure[]> {
  const planted = await buildMazes();
  const [ours, forges]: Search[][] = [[], []];
  for (const seed of SEEDS) {
    ours.push(await searchWithCredible(seed));
    forges.push(await searchWithForge(seed));
  }
  const ratio = (key: keyof Search) => total(ours, key) / total(forges, key);
  const speed = (searches: Search[]) => total(searches, "callsPerSecond") / SEEDS.length;
  return [
    {
      name: `${SEEDS.length} mazes: distinct bugs in ${SECONDS} s each, over forge's`,
      value: ratio("bugs"),
      unit: "x",
      atLeast: 1.5,
    },
    { name: "  credible fuzz", value: total(ours, "bugs"), unit: ` of ${planted}` },
    { name: "  forge", value: total(forges, "bugs"), unit: ` of ${planted}` },
    {
      name: "calls a second, over forge's",
      value: ratio("callsPerSecond"),
      unit: "x",
      atLeast: 0.1,
    },
    { name: "  credible fuzz", value: speed(ours), unit: "/s" },
    { name: "  forge", value: speed(forges), unit: "/s" },
  ];
}
