import { type Address, toBytes, toHex } from "../chain/hex";
import { freeTransaction } from "../chain/transaction";
import { CALLER } from "./addresses";
import { canDelegate, delegateOf } from "./reachability";
import { execute, type ExecutionEnv } from "./trace/execute";
import type { Frame } from "./trace/trace";

/** The slots of ERC-1967. */
export const IMPLEMENTATION_SLOT =
  0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbcn;
export const BEACON_SLOT = 0xa3f0ad74e5423aebfd80d3ef4346578335a9a72aeaee59ff6cb3582b35133d50n;
export const ADMIN_SLOT = 0xb53127684a568b3173ae13b9f8a6016e243e63b6e8ee1178d6a717850b5d6103n;

/** Calldata that no function answers, so that it reaches a proxy's fallback. */
const PROBE = toBytes("0xffffffffc4ed1b1e");
const PROBE_GAS = 300_000n;

function forwardedTo({ children }: Frame): Address[] {
  // Some clones append their arguments to the calldata.
  const next = children.find(
    ({ kind, input }) =>
      kind === "delegatecall" && toHex(input.subarray(0, PROBE.length)) === toHex(PROBE),
  );
  return next ? [next.codeAddress, ...forwardedTo(next)] : [];
}

/**
 * The contracts whose code an account runs in place of its own, outermost first: none unless it is
 * a proxy, a clone or an EIP-7702 delegation. A call is tried, so the kind of proxy does not matter.
 */
export async function implementationsOf(
  address: Address,
  executionEnv: ExecutionEnv,
): Promise<Address[]> {
  const { state } = executionEnv;
  const { code } = await state.account(address);
  const delegate = delegateOf(code);
  if (delegate === undefined && !canDelegate(code)) return [];
  const { nonce } = await state.account(CALLER);
  const probe = { from: CALLER, to: address, nonce, data: PROBE, gasLimit: PROBE_GAS };
  const { root } = await execute(freeTransaction(probe), { ...executionEnv, observer: undefined });
  return [...(delegate === undefined ? [] : [delegate]), ...forwardedTo(root)];
}
