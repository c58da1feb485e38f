import { fixture, hardhat } from "../test/support/hardhat";
import type { Figure } from "./figure";

export default async function (): Promise<Figure[]> {
  const { status, stdout, output } = await hardhat(fixture("bench"), ["run", "instances.js"]);
  if (status !== 0) throw new Error(output);
  const { shared, own } = JSON.parse(stdout.trim().split("\n").at(-1)!);
  return [
    {
      name: "one more instance, over registering the assertion",
      value: shared,
      unit: "x",
      atMost: 0.1,
    },
    { name: 'the same with "$adopter" in its arguments', value: own, unit: "x", atMost: 0.1 },
  ];
}
