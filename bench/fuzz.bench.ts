import { fixture, hardhat, run } from "../test/support/hardhat";
import type { Figure } from "./figure";
import { median } from "./sides";

const cwd = fixture("fuzz");

const BUGS = {
  lender: "a magic amount",
  tickets: "an id claimed twice",
  treasury: "a drain of three calls and a wait",
  vouchers: "a bug behind a signature, with a hint",
};

const WORKLOADS = {
  deposit: "vault deposits",
  hintedDeposit: "vault deposits with a hint",
  readingDeposit: "vault deposits with a hint that reads the network",
  counter: "a counter under a Solidity assertion",
  checkedCounter: "a counter under a JavaScript check",
  readingCounter: "a counter under a check that reads the network",
};

async function measure(name: string): Promise<any[]> {
  const { status, stdout, output } = await run(process.execPath, ["measure.js", name], cwd);
  if (status !== 0) throw new Error(output);
  return JSON.parse(stdout);
}

export default async function (): Promise<Figure[]> {
  const { status, output } = await hardhat(cwd, ["compile"]);
  if (status !== 0) throw new Error(output);
  const figures: Figure[] = [];

  for (const [name, bug] of Object.entries(BUGS)) {
    const searches = await measure(name);
    const value = searches.filter(({ found }) => found).length;
    figures.push(
      { name: `${bug}: seeds that find it in 30 s`, value, unit: " of 20", atLeast: 18 },
      { name: "  median time", value: median(searches.map(({ seconds }) => seconds)), unit: " s" },
    );
  }
  figures.push({
    name: "OpenZeppelin's ERC4626: seeds that report a violation in 20 runs",
    value: (await measure("vault")).filter(({ found }) => found).length,
    unit: " of 20",
    atMost: 0,
  });

  for (const [name, workload] of Object.entries(WORKLOADS)) {
    // The first four rounds warm up the engine, at the cost of the fuzzer, which goes first.
    const rounds = (await measure(name)).slice(4);
    const ratio = median(rounds.map(({ fuzzer, hook }) => fuzzer / hook));
    figures.push(
      { name: `${workload}: speed over the hook's`, value: ratio, unit: "x", atLeast: 1 },
      {
        name: "  transactions",
        value: median(rounds.map(({ fuzzer }) => fuzzer)),
        unit: "/s",
      },
    );
  }
  return figures;
}
