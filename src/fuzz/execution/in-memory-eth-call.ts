import { type Hex, isHex, isHexAddress, toBytes, toHex } from "../../chain/hex";
import { HARDHAT_CONSOLE } from "../../engine/addresses";
import { runCall } from "../../engine/evm/call";
import type { FrameHook } from "../../engine/evm/execution";
import { World } from "../../engine/evm/world";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { isRecord } from "../../registration/fields";

/** A call that needs more is the network's to run. */
const GAS = 5_000_000n;

/**
 * Answers an `eth_call` as clients make it for a view function. Anything else gets no answer, and
 * so gets the network's own: other fields or blocks, a write, a revert, or a `console.log`.
 * @param executionEnv The latest block, and the state after it.
 */
export async function answerViewCall(
  [fields, tag = "latest", ...overrides]: readonly unknown[],
  { rules, block, state }: ExecutionEnv,
): Promise<Hex | undefined> {
  if (!isRecord(fields) || tag !== "latest" || overrides.length > 0) return undefined;
  const { from, to, data, ...others } = fields;
  if (!isHexAddress(from) || !isHexAddress(to) || !isHex(data)) return undefined;
  if (Object.values(others).some((value) => value !== undefined)) return undefined;

  // At any depth: a caller may catch a failure that only our limits have caused.
  let isPlain = true;
  const frame: FrameHook = async (_kind, message, proceed) => {
    const result = await proceed();
    if (result.execResult.exceptionError || message.to?.toString() === HARDHAT_CONSOLE)
      isPlain = false;
    return result;
  };
  const { execResult } = await runCall(
    {
      from: from.toLowerCase(),
      to: to.toLowerCase(),
      data: toBytes(data),
      gasLimit: GAS,
      isStatic: true,
    },
    rules,
    { world: new World(state), block, hooks: { frame } },
  );
  return isPlain && !execResult.exceptionError ? toHex(execResult.returnValue) : undefined;
}
