// The opcodes that open a frame. ethereumjs's interpreter sends their messages.
import type { Common } from "@ethereumjs/common";
import { EVMError, Message } from "@ethereumjs/evm";
import type { Address as EvmAddress } from "@ethereumjs/util";

import { MAX_UINT256, toWordBytes } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import type { CallKind, EvmContext } from "./execution";
import type { RunState } from "./internals";
import { memoryOf, operand, popRange } from "./operands";
import { addressOf, evmAddressIn } from "./world-adapters";

type Logic = (state: RunState) => Promise<void>;

const CREATE2 = 0xf5;

const SENDING_METHOD = {
  call: "call",
  callcode: "callCode",
  delegatecall: "callDelegate",
  staticcall: "callStatic",
} as const;

function unsentMessage(
  kind: CallKind,
  { env }: RunState,
  fields: { codeAddress: EvmAddress; gasLimit: bigint; value: bigint; data: Uint8Array },
): Message {
  return new Message({
    ...fields,
    caller: kind === "delegatecall" ? env.caller : env.address,
    to: kind === "call" || kind === "staticcall" ? fields.codeAddress : env.address,
  });
}

/** By the opcode's name. */
export function callOpcodes(
  common: Common,
  context: EvmContext,
  { coverageProbe, unlimitedCodeSize }: Rules,
): Record<string, Logic> {
  function call(kind: CallKind): Logic {
    const takesValue = kind === "call" || kind === "callcode";
    return async (state) => {
      const { stack, env, interpreter, returnBytes } = state;
      const requested = stack.pop();
      const to = evmAddressIn(stack.pop());
      const inherited = kind === "delegatecall" ? env.callValue : 0n;
      const value = takesValue ? stack.pop() : inherited;
      const data = popRange(state);
      const [outputOffset, outputSize] = [Number(stack.pop()), Number(stack.pop())];
      let gasLimit = state.messageGasLimit!;
      if (takesValue && value !== 0n) {
        interpreter.addStipend(common.param("callStipendGas"));
        gasLimit += common.param("callStipendGas");
      }

      const { contract } = env;
      const { balance } = contract;
      if (context.execution.hookOwnsSender) contract.balance = MAX_UINT256;
      context.opening = kind;
      stack.push(await interpreter[SENDING_METHOD[kind]](gasLimit, to, value, data));
      contract.balance = balance;

      const output = state.returnBytes;
      memoryOf(state).copy(outputOffset, output, 0, Math.min(outputSize, output.length));
      if (kind === "staticcall" && addressOf(to) === coverageProbe) state.returnBytes = returnBytes;
      if (context.opening === undefined) return;
      context.opening = undefined;
      const fields = { codeAddress: to, gasLimit: requested, value, data };
      context.execution.hooks.refusedCall?.(kind, unsentMessage(kind, state, fields));
    };
  }

  /** ethereumjs's own skips initcode that starts with 0xef00 for free, where a chain runs it and halts. */
  const create: Logic = async (state) => {
    // The interpreter writes back the frame's own copy of its account, which may be outdated.
    const { nonce, balance } = await context.execution.world.account(addressOf(state.env.address));
    Object.assign(state.env.contract, { nonce, balance });
    const isLimited = common.isActivatedEIP(3860) && !unlimitedCodeSize;
    if (isLimited && operand(state, 2) > common.param("maxInitCodeSize"))
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
      throw new EVMError(EVMError.errorMessages.INITCODE_SIZE_VIOLATION);
    const value = state.stack.pop();
    const initcode = popRange(state);
    const salt = state.opCode === CREATE2 ? toWordBytes(state.stack.pop()) : undefined;
    state.stack.push(await state.interpreter.create(state.messageGasLimit!, value, initcode, salt));
  };

  return {
    CREATE: create,
    CREATE2: create,
    CALL: call("call"),
    CALLCODE: call("callcode"),
    DELEGATECALL: call("delegatecall"),
    STATICCALL: call("staticcall"),
  };
}
