// `batch simulate` on a real Safe, from reading the file to printing the steps.
import { fixture, hardhat } from "../test/support/hardhat";
import type { Figure } from "./figure";
import { median } from "./sides";

export default async function (): Promise<Figure[]> {
  const { status, stdout, output } = await hardhat(fixture("batch"), [
    "run",
    "scripts/time-simulations.js",
  ]);
  if (status !== 0) throw new Error(output);
  const times = JSON.parse(stdout.trim().split("\n").at(-1)!);
  const [short, long] = [median(times[50]), median(times[500])];
  return [
    { name: "simulating 500 steps, against 50", value: long / short, unit: "x", atMost: 12 },
    { name: "simulating 500 steps", value: long, unit: " ms" },
  ];
}
