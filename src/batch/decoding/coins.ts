/** Chain ids by the symbol of their native coin. */
const CHAINS: Readonly<Record<string, readonly number[]>> = {
  ETH: [
    ...[1, 17000, 560048, 11155111, 1337, 31337],
    ...[10, 130, 288, 324, 480, 1101, 1135, 8453, 34443, 42161, 42170, 57073, 59144, 81457],
    ...[167000, 534352, 747474, 7777777, 1313161554, 84532, 59141, 421614, 11155420],
  ],
  AVAX: [43114, 43113],
  BERA: [80094],
  BNB: [56, 204],
  CELO: [42220],
  CRO: [25],
  FTM: [250],
  GLMR: [1284],
  HYPE: [999],
  METIS: [1088],
  MNT: [5000],
  MON: [143],
  OKB: [196],
  POL: [137, 80002],
  S: [146],
  SEI: [1329],
  XDAI: [100],
  XPL: [9745],
};

export const COINS: ReadonlyMap<bigint, string> = new Map(
  Object.entries(CHAINS).flatMap(([coin, ids]) => ids.map((id) => [BigInt(id), coin] as const)),
);

/** What to call a chain's coin. A batch that names no chain is taken to pay in ETH. */
export function coinOf(chainId = 1n): string {
  return COINS.get(chainId) ?? "native coin";
}
