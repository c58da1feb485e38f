import { decodeBytes32String, formatUnits } from "ethers";

import { TOKEN_ABI } from "../../abi/tokens";
import { showText } from "../../decoding/describe";
import type { Sandbox } from "../sandbox";

const MAX_SYMBOL = 32;
/** No uint256 has more digits. */
const MAX_DECIMALS = 77n;

export interface TokenInfo {
  /** The symbol with the address, since any token can take any symbol. */
  readonly label: string;
  readonly show: (amount: bigint) => string;
}

export async function tokenInfo(to: string, sandbox: Sandbox): Promise<TokenInfo> {
  const [decimals] = (await sandbox.read<[bigint]>({ to, abi: TOKEN_ABI, name: "decimals" })) ?? [];
  const symbol = await symbolOf(to, sandbox);
  const scaled = decimals !== undefined && decimals > 0n && decimals <= MAX_DECIMALS;
  return {
    label: symbol ? `${showSymbol(symbol)} (${to})` : `token ${to}`,
    show: (amount) => (scaled ? formatUnits(amount, decimals) : String(amount)),
  };
}

async function symbolOf(to: string, sandbox: Sandbox): Promise<string | undefined> {
  const [symbol] = (await sandbox.read<[string]>({ to, abi: TOKEN_ABI, name: "symbol" })) ?? [];
  if (symbol) return symbol;
  // Early tokens, such as MKR, return a bytes32.
  const { success, data } = await sandbox.call(to, TOKEN_ABI.encodeFunctionData("symbol"));
  try {
    return success ? decodeBytes32String(data) : undefined;
  } catch {
    return undefined;
  }
}

/** Whatever is more than a plain word goes in quotes, so that it cannot pass for our own text. */
function showSymbol(symbol: string): string {
  const short = symbol.length > MAX_SYMBOL ? `${symbol.slice(0, MAX_SYMBOL)}…` : symbol;
  return /^[\w.+-]+$/.test(short) ? short : showText(short);
}
