import type { EVMResult, Message } from "@ethereumjs/evm";

import { andThen, type Awaitable, orCatch } from "../../chain/awaitable";
import { type Hex, NO_BYTES, words } from "../../chain/hex";
import type { RunContext } from "../assertion/run-context";
import { outOfGas, returned, reverted } from "../evm/frame-results";
import { errorString } from "../revert-reason";
import { selectorOf } from "../trace/call-records";
import { type Cheatcode, malformed, PhCall, PhOutOfGas, PhRevert } from "./cheatcode";
import { CHEATCODES } from "./table";

function notFound(selector: Hex): PhRevert {
  return new PhRevert(`Precompile selector not found: ${selector}`);
}

function checkSpec({ run, name }: PhCall, { specs }: Cheatcode, selector: Hex): void {
  const registered = run.deployment.spec;
  const spec = registered ?? "Legacy";
  if (specs === "all" || specs === spec || spec === "Experimental") return;
  if (registered === undefined && run.permits("noSpec", name)) return;
  if (specs === "Legacy" && run.permits("legacyUnderReshiram", name)) return;
  throw new PhRevert(`Precompile selector ${selector} not allowed under ${spec} spec`);
}

function dispatch(run: RunContext, message: Message): Awaitable<EVMResult> {
  const selector = selectorOf(message.data);
  const cheatcode = CHEATCODES.get(selector);
  if (cheatcode === undefined) throw notFound(selector);
  const { abi, unportable, onMalformed, handler, gasPerResultWord = 0n } = cheatcode;
  const call = new PhCall(run, abi.fragment.name, message.gasLimit);

  checkSpec(call, cheatcode, selector);
  if (unportable) {
    // In strict mode too, where it names what the revert gives only as a selector.
    run.warn(unportable, call.name);
    if (run.executed.strict) throw notFound(selector);
  }

  const args = abi.decodeArguments(message.data);
  if (args === undefined) {
    if (!onMalformed) throw malformed(call);
    onMalformed(call, message.data);
    return returned(message, NO_BYTES, call.gasUsed);
  }
  return andThen(handler(call, ...(args as never[])), (result) => {
    const output = abi.encodeResult(result);
    if (gasPerResultWord > 0n) call.charge(gasPerResultWord * words(output.length));
    return returned(message, output, call.gasUsed);
  });
}

/** Answers a CALL or STATICCALL to `ph`. Any other error is a fault of ours, and ends the judging. */
export function answerPh(run: RunContext, message: Message): Awaitable<EVMResult> {
  return orCatch(
    () => dispatch(run, message),
    (error) => {
      if (error instanceof PhRevert) return reverted(errorString(error.message));
      if (error instanceof PhOutOfGas) return outOfGas(message);
      throw error;
    },
  );
}
