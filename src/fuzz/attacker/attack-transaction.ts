// Turns an attack into a call of Attacker.sol, and finds its calls again in the trace.
import { AbiCoder, FunctionFragment, ParamType } from "ethers";

import { internCode } from "../../chain/code";
import { type Address, type Hex, toBytes, toWord } from "../../chain/hex";
import type { Frame } from "../../engine/trace/trace";
import { type Call, calldataOf } from "../step";
import compiled from "./compiled.json";

export const ATTACKER_BYTECODE: Hex = compiled.Attacker.deployedBytecode;
export const ATTACKER_CODE = internCode(ATTACKER_BYTECODE);
export const ATTACKER_ABI = [
  "function run((address, uint256, bytes, uint256, bytes)[])",
  "function donate(address)",
];
/** Sends every attack, so that `tx.origin` is not the attacker, as for any contract. */
export const ATTACK_ORIGIN: Address = "0x00000000000000000000000000000000a77ac4e2";

/** The gas that `transfer` and `send` pass on, with which nothing can be called. */
const STIPEND = 2300n;
// ethers hashes every address that it encodes for its checksum, so they are encoded as numbers.
const [RUN, DONATE] = ATTACKER_ABI.map((signature) => FunctionFragment.from(signature).selector);
const CALLS = [ParamType.from("(uint160, uint256, bytes, uint256, bytes)[]")];

function messageOf(call: Call, start: bigint): { to: Address; data: Uint8Array } {
  const { action, sender } = call;
  return action.forcesEther
    ? {
        to: sender.address,
        data: toBytes(`${DONATE}${toWord(BigInt(action.target.address)).slice(2)}`),
      }
    : { to: action.target.address, data: calldataOf(call, start) };
}

/** @param start The timestamp of the set-up's last block. */
export function attackCalldata(calls: readonly Call[], start: bigint): Hex {
  const tuples = calls.map((call) => {
    const { value, callback } = call;
    const { to, data } = messageOf(call, start);
    const onCallback = callback ? attackCalldata(callback.calls, start) : "0x";
    return [BigInt(to), value, data, callback?.skip ?? 0, toBytes(onCallback)];
  });
  return `${RUN}${AbiCoder.defaultAbiCoder().encode(CALLS, [tuples]).slice(2)}`;
}

export function framesUnder({ children }: Frame): Frame[] {
  return children.flatMap((child) => [child, ...framesUnder(child)]);
}

/** For each call of an attack its frame, or nothing where it was never made. */
export function framesOfAttack(
  calls: readonly Call[],
  root: Frame,
  start: bigint,
): (Frame | undefined)[] {
  const made = framesUnder(root).filter(
    ({ kind, caller }) => kind === "call" && caller === root.target,
  );
  return calls.map((call) => {
    const { to, data } = messageOf(call, start);
    const at = made.findIndex(
      ({ target, value, input }) =>
        target === to && value === call.value && Buffer.compare(input, data) === 0,
    );
    return at === -1 ? undefined : made.splice(at, 1)[0];
  });
}

/** How often a call called its own sender, with enough gas for that one to act. */
export function countCallbacks(frame: Frame): number {
  return framesUnder(frame).filter(
    ({ kind, caller, target, gasLimit }) =>
      kind === "call" && target === frame.caller && caller !== target && gasLimit > STIPEND,
  ).length;
}
