// The opcodes that open a frame. Calls are sent from here, since ethereumjs's way always yields.
import type { Common } from "@ethereumjs/common";
import { EVMError, type EVMResult, Message } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { NO_BYTES, toWordBytes } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import { addressOf, evmAddressIn } from "./evm-address";
import type { CallKind, EvmContext } from "./execution";
import { endingOf } from "./frame-results";
import { outputOf, type RunState } from "./internals";
import { loadOwnAccount, memoryOf, operand, popRange } from "./operands";
import { useGas } from "./prices";

type Logic = (state: RunState) => Awaitable<void>;

const CREATE2 = 0xf5;

/** Takes the operands of a call, up to those of its output. */
function popMessage(kind: CallKind, state: RunState): Message {
  const { stack, env } = state;
  const { selfdestruct, createdAddresses } = outputOf(state);
  const delegatecall = kind === "delegatecall";
  const gasLimit = stack.pop();
  const codeAddress = evmAddressIn(stack.pop());
  const value = delegatecall ? env.callValue : kind === "staticcall" ? 0n : stack.pop();
  return new Message({
    caller: delegatecall ? env.caller : env.address,
    to: kind === "call" || kind === "staticcall" ? codeAddress : env.address,
    codeAddress,
    value,
    data: popRange(state),
    gasLimit,
    gasRefund: state.gasRefund,
    depth: env.depth + 1,
    isStatic: env.isStatic || kind === "staticcall",
    delegatecall,
    blobVersionedHashes: env.blobVersionedHashes,
    selfdestruct,
    createdAddresses,
  });
}

/** Removes what was added since the collection had this size. */
function truncate(collection: Map<string, unknown> | Set<string> | undefined, size: number): void {
  if (collection === undefined || collection.size === size) return;
  for (const key of [...collection.keys()].slice(size)) collection.delete(key);
}

/** By the opcode's name. */
export function callOpcodes(
  common: Common,
  context: EvmContext,
  { coverageProbe, unlimitedCodeSize }: Rules,
): Record<string, Logic> {
  const maxDepth = Number(common.param("stackLimit"));
  const stipend = common.param("callStipendGas");

  function maySend({ env }: RunState, { value, delegatecall }: Message): Awaitable<boolean> {
    const { world, hookOwnsSender } = context.execution;
    if (env.depth >= maxDepth) return false;
    if (value === 0n || delegatecall || hookOwnsSender) return true;
    return andThen(world.account(addressOf(env.address)), ({ balance }) => balance >= value);
  }

  function send(kind: CallKind, state: RunState, message: Message): Awaitable<void> {
    const { stack } = state;
    const outputOffset = Number(stack.pop());
    const outputSize = Number(stack.pop());
    // The callee adds to the caller's own lists, which spares a copy of each for every call.
    const { selfdestruct, createdAddresses } = message;
    const destroyed = selfdestruct!.size;
    const created = createdAddresses?.size ?? 0;
    const isProbe = kind === "staticcall" && addressOf(message.codeAddress) === coverageProbe;

    return andThen(context.openFrame(kind, message), (result: EVMResult) => {
      const { error, output, gasUsed } = endingOf(result);
      useGas(state, gasUsed);
      if (error === undefined) state.gasRefund = result.execResult.gasRefund ?? 0n;
      else {
        truncate(selfdestruct, destroyed);
        truncate(createdAddresses, created);
      }
      memoryOf(state).copy(outputOffset, output, 0, Math.min(outputSize, output.length));
      if (!isProbe) state.returnBytes = output;
      stack.push(error === undefined ? 1n : 0n);
    });
  }

  function call(kind: CallKind): Logic {
    return (state) => {
      const message = popMessage(kind, state);
      const bonus = message.value !== 0n && !message.delegatecall ? stipend : 0n;
      state.gasLeft += bonus;
      return andThen(maySend(state, message), (isAllowed) => {
        if (isAllowed) {
          message.gasLimit = state.messageGasLimit! + bonus;
          return send(kind, state, message);
        }
        state.stack.popN(2);
        state.stack.push(0n);
        state.returnBytes = NO_BYTES;
        context.execution.hooks.refusedCall?.(kind, message);
      });
    };
  }

  /** ethereumjs's own skips initcode that starts with 0xef00 for free, where a chain runs it and halts. */
  const create: Logic = async (state) => {
    await loadOwnAccount(state, context);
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
