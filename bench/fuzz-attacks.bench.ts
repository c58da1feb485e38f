import type { Figure } from "./figure";
import { compileFixture, findingFigures, measure } from "./fuzz/measure";

const BUGS = {
  ether: "re-entry by ETH",
  erc721: "re-entry by an NFT's callback",
  twoFunctions: "re-entry across two functions",
  inflation: "a first-deposit inflation",
  price: "a price pushed and restored",
};

export default async function (): Promise<Figure[]> {
  await compileFixture();
  const figures = await findingFigures(BUGS);
  const searches = await measure("vault");
  const name = "OpenZeppelin's ERC4626: seeds that report a violation in 50 runs";
  const value = searches.filter(({ found }) => found).length;
  return [...figures, { name, value, unit: ` of ${searches.length}`, atMost: 0 }];
}
