import type { Figure } from "./figure";
import { compileFixture, findingFigures, measure } from "./fuzz/measure";
import { median } from "./sides";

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

export default async function (): Promise<Figure[]> {
  await compileFixture();
  const figures = await findingFigures(BUGS);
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
