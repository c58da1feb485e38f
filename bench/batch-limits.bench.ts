// Refusing files that are past a limit, against reading a Safe file that is just within them.
import assert from "node:assert/strict";

import { readBatch } from "../src/batch/formats";
import type { Figure } from "./figure";
import { median } from "./sides";

const ROUNDS = 3;

const times = (length: number, item: (index: number) => unknown) =>
  Array.from({ length }, (_, index) => item(index));
const address = (index: number) => `0x${index.toString(16).padStart(40, "a")}`;
const safe = (transactions: unknown[], meta = {}) =>
  JSON.stringify({ meta, transactions }, null, 2);
const entry = (type: string, x: string) => ({
  to: address(0),
  value: "0",
  contractMethod: { name: "f", inputs: [{ name: "x", type }] },
  contractInputsValues: { x },
});

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export default async function (): Promise<Figure[]> {
  const payments = (count: number) => safe(times(count, (n) => entry("address", address(n))));
  const valid = payments(5000);
  const oversized = [
    payments(5001),
    `steps:\n${times(5001, (n) => `  - send:\n      to: ${address(n)}\n      value: 1\n`).join("")}`,
    `[${"1,".repeat(4_000_000)}1]`,
    "- 1\n".repeat(500_000),
    safe([entry("uint8[]", "[".repeat(4_000_000) + "]".repeat(4_000_000))]),
    safe(times(260, () => entry("uint8[]", `[${"1,".repeat(1000)}1]`))),
    safe([entry("bool", "1")], { credibleFunctions: times(150_000, (n) => `f${n}()`) }),
  ];
  const ratios = times(ROUNDS, () => {
    const refusals = oversized.map((text) =>
      milliseconds(() => assert.throws(() => readBatch(text, "f"), /limit/)),
    );
    return Math.max(...refusals) / milliseconds(() => readBatch(valid, "f"));
  }) as number[];
  const name = "the slowest refusal of an oversized batch, against reading 5,000 steps";
  return [{ name, value: median(ratios), unit: "x", atMost: 1 }];
}
