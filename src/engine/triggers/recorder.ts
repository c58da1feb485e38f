import type { Address, Hex } from "../../chain/hex";
import { AbiFunction } from "../abi-function";
import type { Binding } from "../registration";
import { selectorOf } from "../trace/call-records";
import type { FlowTrigger } from "./flow-window";
import { triggerProblem } from "./trigger";

type Read = (...args: never[]) => Binding;

function watch(type: FlowTrigger["type"]): Read {
  return (token: Address, thresholdBps: bigint, windowDuration: bigint, fn: Hex) => ({
    fn,
    trigger: { type, token, thresholdBps, windowDuration },
  });
}

/** The functions of credible-std's TriggerRecorder. A new trigger starts with a row here. */
const ROWS: Readonly<Record<string, Read>> = {
  "registerCallTrigger(bytes4)": (fn: Hex) => ({ fn, trigger: { type: "call" } }),
  "registerCallTrigger(bytes4,bytes4)": (fn: Hex, selector: Hex) => ({
    fn,
    trigger: { type: "call", selector },
  }),
  "registerStorageChangeTrigger(bytes4)": (fn: Hex) => ({ fn, trigger: { type: "storageChange" } }),
  "registerStorageChangeTrigger(bytes4,bytes32)": (fn: Hex, slot: Hex) => ({
    fn,
    trigger: { type: "storageChange", slot: BigInt(slot) },
  }),
  "registerBalanceChangeTrigger(bytes4)": (fn: Hex) => ({ fn, trigger: { type: "balanceChange" } }),
  "registerFnCallTrigger(bytes4,bytes4)": (fn: Hex, selector: Hex) => ({
    fn,
    trigger: { type: "fnCall", selector },
  }),
  "registerTxEndTrigger(bytes4)": (fn: Hex) => ({ fn, trigger: { type: "txEnd" } }),
  "registerErc20ChangeTrigger(bytes4,address)": (fn: Hex, token: Address) => ({
    fn,
    trigger: { type: "erc20Change", token },
  }),
  "watchCumulativeOutflow(address,uint256,uint256,bytes4)": watch("outflow"),
  "watchCumulativeInflow(address,uint256,uint256,bytes4)": watch("inflow"),
  "watchAnomaly(address,bytes4,uint8)": (target: Address, fn: Hex, level: bigint) => ({
    fn,
    trigger: { type: "anomaly", target, sensitivity: Number(level) },
  }),
};

export const RECORDER_FUNCTIONS: ReadonlyMap<Hex, { abi: AbiFunction; read: Read }> = new Map(
  Object.entries(ROWS).map(([signature, read]) => {
    const abi = new AbiFunction(signature);
    return [abi.selector, { abi, read }];
  }),
);

/** The binding that a call to the recorder asks for, or the message that it reverts with. */
export function readBinding(calldata: Uint8Array): Binding | string {
  const row = RECORDER_FUNCTIONS.get(selectorOf(calldata));
  if (row === undefined) return "Fn selector not found";
  const args = row.abi.decodeArguments(calldata);
  if (args === undefined) return "Failed to decode call inputs";
  const binding = row.read(...(args as never[]));
  return triggerProblem(binding.trigger) ?? binding;
}
