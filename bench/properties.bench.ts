// What a transaction costs under a property after 10,000 others, against after 1,000.
import v8 from "node:v8";
import vm from "node:vm";

import { chainWith } from "../test/properties/support";
import type { Figure } from "./figure";
import { median } from "./sides";

const [SHORT, LONG] = [1_000, 10_000];
const ROUNDS = 9;

interface Case {
  name: string;
  text: string;
  /** Whether the formula needs to keep something of each transaction, or to look at each too. */
  needs?: "memory" | "time";
}

const CASES: Case[] = [
  { name: "inv with old", text: "inv: c.echo(a) = old(c.echo(a)) over c.f(a, b, z)" },
  { name: "a sum", text: "inv: fsum{c.f(a, b, z)}(a) >= 0" },
  {
    name: "a value carried over ;",
    text: ", uint x spec: []!(finished(c.f(a, b, z), a = x) ; finished(c.f(a, b, z), a < x))",
  },
  {
    name: "no id twice, by a free variable",
    text: ", uint x spec: [](finished(c.f(a, b, z), a = x) ==> X []!finished(c.f(a, b, z), a = x))",
    needs: "memory",
  },
  {
    name: "no id twice, by a sum",
    text: "inv: old(fsum{c.f(p, q, r) when p = a}(1)) = 0 over c.f(a, b, z)",
    needs: "memory",
  },
  {
    name: "a sum over an inequality",
    text: "inv: fsum{c.f(p, q, r) when p > a}(1) = 0 over c.g(a, b, z)",
    needs: "time",
  },
];

v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");

function heap(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

/** Gives a function that sends so many calls, each with a new argument, and gives their CPU time. */
async function senderFor({ text }: Case) {
  const send = await chainWith(`vars: C c ${text}`);
  let sent = 0;
  return async (count: number, fn = "f", isIncluded = true) => {
    const began = process.cpuUsage();
    for (let at = 0; at < count; at++) {
      const { status } = await send(fn, ++sent, 0, false, isIncluded);
      if (status !== "passed") throw new Error(`Transaction ${sent} under ${text} is ${status}.`);
    }
    const { user, system } = process.cpuUsage(began);
    return user + system;
  };
}

export default async function (): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const each of CASES) {
    const { name, needs } = each;
    const [short, long] = [await senderFor(each), await senderFor(each)];
    await short(SHORT);
    await long(SHORT);
    const before = heap();
    await long(LONG - SHORT);
    const kept = (heap() - before) / (LONG - SHORT);

    const [count, fn] = needs === "time" ? [2, "g"] : [100, "f"];
    const ratios = [];
    // These are not included, so that both histories keep their length.
    const timed = (send: typeof long) => send(count, fn, false);
    for (let round = 0; round < ROUNDS; round++) {
      const [a, b, c, d] = [
        await timed(long),
        await timed(short),
        await timed(short),
        await timed(long),
      ];
      ratios.push((a + d) / (b + c));
    }
    figures.push(
      {
        name: `${name}: time after 10,000 over after 1,000`,
        value: median(ratios),
        unit: "x",
        atMost: needs === "time" ? undefined : 1.25,
      },
      {
        name: "  heap kept for each further transaction",
        value: kept,
        unit: " B",
        // The code that V8 compiles meanwhile is counted too.
        atMost: needs ? undefined : 100,
      },
    );
  }
  return figures;
}
