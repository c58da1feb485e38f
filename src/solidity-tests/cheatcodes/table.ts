import type { EVMResult, Message } from "@ethereumjs/evm";

import { andThen, type Awaitable, orCatch } from "../../chain/awaitable";
import type { Hex } from "../../chain/hex";
import { AbiFunction } from "../../engine/abi-function";
import { returned } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/evm-address";
import { selectorOf } from "../../engine/trace/call-records";
import { CheatcodeError, TestAbort, cheatcodeRevert } from "../runtime/errors";
import type { TestRun } from "../runtime/test-run";
import { ACCOUNTS } from "./accounts";
import { alternativeTo } from "./alternatives";
import { ASSERTS } from "./asserts";
import { BACKTESTS } from "./backtest";
import { BLOCK } from "./block";
import { CALLS } from "./calls";
import type { Cheatcode } from "./cheatcode";
import { CREDIBLE } from "./credible";
import { EXPECTATIONS } from "./expectations";
import { FORKS } from "./forks";
import { RECORDING } from "./recording";
import { SNAPSHOTS } from "./snapshots";
import { TEXT } from "./text";

/** Every cheatcode that we answer, by its selector. docs/reference/solidity-tests.md lists the same. */
export const CHEATCODE_TABLE: ReadonlyMap<Hex, Cheatcode & { readonly abi: AbiFunction }> = new Map(
  [
    ACCOUNTS,
    ASSERTS,
    BACKTESTS,
    BLOCK,
    CALLS,
    CREDIBLE,
    EXPECTATIONS,
    FORKS,
    RECORDING,
    SNAPSHOTS,
    TEXT,
  ]
    .flat()
    .map((cheatcode) => {
      const abi = new AbiFunction(cheatcode.signature);
      return [abi.selector, { ...cheatcode, abi }];
    }),
);

function unsupported(run: TestRun, selector: Hex): TestAbort {
  const [abi] = run.context.catalog.candidates(selector, []);
  const fragment = abi?.getFunction(selector);
  const alternative = fragment && alternativeTo(fragment.name);
  return new TestAbort(
    "failed",
    `The cheatcode ${fragment ? `vm.${fragment.format()}` : selector} is not supported. ` +
      (alternative ?? "See the list in hardhat-credible's docs/reference/solidity-tests.md."),
  );
}

/** forge puts a cheatcode's name before its errors, except for these. */
const UNPREFIXED = /^(assert|rpcUrl$|setAnomalyLevel$)/;

export function answerCheatcode(run: TestRun, message: Message): Awaitable<EVMResult> {
  const selector = selectorOf(message.data);
  const cheatcode = CHEATCODE_TABLE.get(selector);
  if (cheatcode === undefined) throw unsupported(run, selector);
  const { abi, answer } = cheatcode;
  const respond = (): Awaitable<EVMResult> => {
    const args = abi.decodeArguments(message.data);
    if (args === undefined)
      throw new CheatcodeError("malformed arguments, or text that is not UTF-8");
    const call = { run, caller: addressOf(message.caller), depth: message.depth };
    return andThen(answer(call, ...(args as never[])), (result) =>
      returned(message, abi.encodeResult(result)),
    );
  };
  return orCatch(respond, (error) => {
    if (!(error instanceof CheatcodeError)) throw error;
    const { name } = abi.fragment;
    return cheatcodeRevert(UNPREFIXED.test(name) ? error.message : `vm.${name}: ${error.message}`);
  });
}
