import type { Message } from "@ethereumjs/evm";

import { toHex } from "../../chain/hex";
import { addressOf } from "../../engine/evm/evm-address";
import type { Mock } from "./cheatcode-state";

/** Adds a mock so that the most specific comes first. */
export function withMock(mocks: readonly Mock[], mock: Mock): Mock[] {
  const rank = ({ data, value }: Mock): number => data.length + (value === undefined ? 0 : 1);
  const replaced = ({ callee, data, value }: Mock): boolean =>
    callee === mock.callee && data === mock.data && value === mock.value;
  return [mock, ...mocks.filter((old) => !replaced(old))].sort((a, b) => rank(b) - rank(a));
}

export function mockFor(mocks: readonly Mock[], message: Message): Mock | undefined {
  if (mocks.length === 0 || message.to === undefined) return undefined;
  const target = addressOf(message.codeAddress);
  const calldata = toHex(message.data);
  return mocks.find(
    ({ callee, data, value = message.value }) =>
      callee === target && value === message.value && calldata.startsWith(data),
  );
}
