import type { BlockEnv } from "../chain/block";
import { type Address, toBytes, toWord } from "../chain/hex";
import type { Rules } from "../chain/rules";
import type { StateReader } from "../chain/state";
import { CALLER } from "./addresses";
import { type Call, runCall } from "./evm/call";
import type { Hooks } from "./evm/execution";
import { type Ending, endingOf, isOutOfGas } from "./evm/frame-results";
import { World } from "./evm/world";

export function balanceOfCall(account: Address): Uint8Array {
  return toBytes(`0x70a08231${toWord(BigInt(account)).slice(2)}`);
}

/** A read of a state as `ph.staticcallAt` makes it. Only running out of gas costs all the gas. */
export async function staticCall(
  { from, to, data, gasLimit }: Pick<Call, "from" | "to" | "data" | "gasLimit">,
  { rules, block }: { readonly rules: Rules; readonly block: BlockEnv },
  state: StateReader,
  hooks: Hooks = {},
): Promise<Ending> {
  const result = await runCall(
    {
      from,
      to,
      data,
      gasLimit,
      origin: CALLER,
      gasPrice: block.baseFee,
      isStatic: true,
      coldPrecompiles: true,
    },
    rules,
    { world: new World(state), block, hooks },
  );
  const ending = endingOf(result);
  const gasLeft = result.execResult.gas;
  if (isOutOfGas(ending) || gasLeft === undefined) return ending;
  return { error: ending.error, output: ending.output, gasUsed: gasLimit - gasLeft };
}
