import type { Message } from "@ethereumjs/evm";
import { getAddress } from "ethers";

import { toHex } from "../../chain/hex";
import { addressOf } from "../../engine/evm/evm-address";
import type { CheatcodeState, ExpectedCall } from "./cheatcode-state";
import { CheatcodeError } from "./errors";

/** As in forge, the callee and the data identify an expectation, and to repeat one asks for one more call. */
export function expectCall(cheats: CheatcodeState, added: ExpectedCall): void {
  const all = cheats.expectedCalls;
  const at = all.findIndex(({ callee, data }) => callee === added.callee && data === added.data);
  const old = all[at];
  if (old === undefined) cheats.expectedCalls = [...all, added];
  else if (added.exact) throw new CheatcodeError("counted expected calls can only bet set once");
  else if (old.exact) {
    throw new CheatcodeError("cannot overwrite a counted expectCall with a non-counted expectCall");
  } else cheats.expectedCalls = all.with(at, { ...old, count: old.count + 1n });
}

/** Counts a call for each expectation that it matches, whether or not it goes on to succeed. */
export function observeCall(cheats: CheatcodeState, message: Message): void {
  if (cheats.expectedCalls.length === 0 || message.to === undefined) return;
  const target = addressOf(message.codeAddress);
  const calldata = toHex(message.data);
  const matches = ({ callee, data, value, gas, minGas }: ExpectedCall): boolean =>
    callee === target &&
    calldata.startsWith(data) &&
    (value === undefined || (!message.delegatecall && value === message.value)) &&
    (gas === undefined || gas === message.gasLimit) &&
    (minGas === undefined || minGas <= message.gasLimit);
  cheats.expectedCalls = cheats.expectedCalls.map((expected) =>
    matches(expected) ? { ...expected, seen: expected.seen + 1n } : expected,
  );
}

function times(count: bigint): string {
  return `${count} time${count === 1n ? "" : "s"}`;
}

/** What is wrong with the expected calls when a test ends, in forge's words. */
export function unmetCalls({ expectedCalls }: CheatcodeState): string | undefined {
  const unmet = expectedCalls.find(({ exact, count, seen }) =>
    exact ? seen !== count : seen < count,
  );
  if (unmet === undefined) return undefined;
  const { callee, data, value, gas, minGas, count, seen } = unmet;
  const terms = Object.entries({ data, value, gas, "minimum gas": minGas })
    .filter(([, term]) => term !== undefined)
    .map(([name, term]) => `${name} ${term}`);
  return (
    `expected call to ${getAddress(callee)} with ${terms.join(", ")} ` +
    `to be called ${times(count)}, but was called ${times(seen)}`
  );
}
