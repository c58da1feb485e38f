import type { Common } from "@ethereumjs/common";
import { EVMError, type EVMOpts, getOpcodesForHF, Message } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { codeHash } from "../../chain/code";
import {
  type Address,
  MAX_UINT256,
  toAddress,
  toBigInt,
  toHex,
  toWord,
  toWordBytes,
} from "../../chain/hex";
import { keccak } from "../../chain/keccak";
import type { Rules } from "../../chain/rules";
import { type AccountState, isEmpty } from "../../chain/state";
import type { CallKind, EvmContext } from "./execution";
import { gasHandlers } from "./gas";
import { type RunState, setReturnValue } from "./internals";
import { operand, popRange } from "./operands";
import { addressOf, evmAddress } from "./world-adapters";

type CustomOpcode = Extract<NonNullable<EVMOpts["customOpcodes"]>[number], { baseFee: number }>;
type Logic = (state: RunState) => Awaitable<void>;

function self(state: RunState): Address {
  return addressOf(state.env.address);
}

/** The message that a call opcode with these operands would have sent. */
function unsentMessage(kind: CallKind, state: RunState, operands: bigint[]): Message {
  const [gasLimit = 0n, to = 0n, ...rest] = operands;
  const [value, offset = 0n, length = 0n] = rest.length === 5 ? rest : [0n, ...rest];
  const { address, caller, callValue } = state.env;
  const codeAddress = evmAddress(toAddress(to));
  return new Message({
    caller: kind === "delegatecall" ? caller : address,
    to: kind === "call" || kind === "staticcall" ? codeAddress : address,
    codeAddress,
    gasLimit,
    value: kind === "delegatecall" ? callValue : value,
    data: state.memory.read(Number(offset), Number(length)),
  });
}

/**
 * The opcodes that we replace: to report to the hooks, which spares us a step listener, or to read
 * the world without a promise.
 */
export function instrumentedOpcodes(
  common: Common,
  context: EvmContext,
  { coverageProbe, unlimitedCodeSize }: Rules,
): CustomOpcode[] {
  const standard = getOpcodesForHF(common);

  function runStandard(state: RunState): Awaitable<void> {
    return standard.handlers.get(state.opCode)!(state, common);
  }

  function push(read: (state: RunState) => Awaitable<bigint>): Logic {
    return (state) => {
      const value = read(state);
      if (typeof value === "bigint") return state.stack.push(value);
      return value.then((arrived) => state.stack.push(arrived));
    };
  }

  function pushOfAccount(
    read: (account: AccountState) => bigint,
    addressIn = (state: RunState) => toAddress(state.stack.pop()),
  ): Logic {
    return push((state) => andThen(context.execution.world.account(addressIn(state)), read));
  }

  function call(kind: CallKind): Logic {
    const operandCount = kind === "call" || kind === "callcode" ? 7 : 6;
    return async (state) => {
      const operands = state.stack.peek(operandCount);
      const { contract } = state.env;
      const { balance } = contract;
      if (context.execution.hookOwnsSender) contract.balance = MAX_UINT256;
      context.opening = kind;
      const { returnBytes } = state;
      await runStandard(state);
      if (coverageProbe && kind === "staticcall" && toAddress(operands[1]!) === coverageProbe)
        state.returnBytes = returnBytes;
      contract.balance = balance;
      if (context.opening === undefined) return;
      context.opening = undefined;
      context.execution.hooks.refusedCall?.(kind, unsentMessage(kind, state, operands));
    };
  }

  /** ethereumjs's own skips initcode that starts with 0xef00 for free, where a chain runs it and halts. */
  const create: Logic = async (state) => {
    // The interpreter writes back the frame's own copy of its account, which may be outdated.
    const { nonce, balance } = await context.execution.world.account(self(state));
    Object.assign(state.env.contract, { nonce, balance });
    const isLimited = common.isActivatedEIP(3860) && !unlimitedCodeSize;
    if (isLimited && operand(state, 2) > common.param("maxInitCodeSize"))
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
      throw new EVMError(EVMError.errorMessages.INITCODE_SIZE_VIOLATION);
    const value = state.stack.pop();
    const initcode = popRange(state);
    const salt = state.opCode === 0xf5 ? toWordBytes(state.stack.pop()) : undefined;
    state.stack.push(await state.interpreter.create(state.messageGasLimit!, value, initcode, salt));
  };

  const log: Logic = (state) => {
    const data = popRange(state);
    const topics = state.stack.popN(state.opCode - 0xa0);
    context.execution.hooks.log?.({
      address: self(state),
      topics: topics.map(toWord),
      data: toHex(data),
    });
  };

  const comparison: Logic = (state) => {
    const [left, right] = [operand(state, 0), operand(state, 1)];
    context.execution.hooks.comparison?.(state.code, state.programCounter - 1, left, right);
    return runStandard(state);
  };

  const jumpIf: Logic = (state) => {
    const taken = operand(state, 1) !== 0n;
    context.execution.hooks.branch?.(state.code, state.programCounter - 1, taken);
    return runStandard(state);
  };

  const hash: Logic = (state) => {
    const preimage = popRange(state);
    const digest = toBigInt(keccak(preimage));
    context.execution.hooks.keccak?.(preimage, digest);
    state.stack.push(digest);
  };

  /** ethereumjs ends a frame by throwing, which is slow. */
  const stop: Logic = (state) => void (state.programCounter = state.code.length);

  const logic: Record<string, Logic> = {
    STOP: stop,
    LT: comparison,
    GT: comparison,
    SLT: comparison,
    SGT: comparison,
    EQ: comparison,
    KECCAK256: hash,
    ADDRESS: push(({ env }) => toBigInt(env.address.bytes)),
    CALLER: push(({ env }) => toBigInt(env.caller.bytes)),
    // ethereumjs keeps a frame's own balance, which a fork switch outdates.
    BALANCE: pushOfAccount(({ balance }) => balance),
    SELFBALANCE: pushOfAccount(({ balance }) => balance, self),
    EXTCODESIZE: pushOfAccount(({ code }) => BigInt(code.length)),
    EXTCODEHASH: pushOfAccount((account) =>
      isEmpty(account) ? 0n : toBigInt(codeHash(account.code)),
    ),
    ORIGIN: push(({ env }) => BigInt(context.execution.overrides?.origin ?? addressOf(env.origin))),
    GASPRICE: push(({ env }) => context.execution.overrides?.gasPrice ?? env.gasPrice),
    CHAINID: push(() => context.execution.overrides?.chainId ?? common.chainId()),
    DIFFICULTY: push(() => context.execution.block.prevRandao()),
    PREVRANDAO: push(() => context.execution.block.prevRandao()),
    BASEFEE: push(() => context.execution.block.baseFee),
    SLOAD: push((state) => {
      const { world, hooks } = context.execution;
      const slot = state.stack.pop();
      hooks.storage?.(self(state), slot, false);
      return world.storage(self(state), slot);
    }),
    SSTORE(state) {
      const { world, hooks } = context.execution;
      const slot = state.stack.pop();
      hooks.storage?.(self(state), slot, true);
      return world.setStorage(self(state), slot, state.stack.pop());
    },
    JUMPI: jumpIf,
    LOG: log,
    CREATE: create,
    CREATE2: create,
    CALL: call("call"),
    CALLCODE: call("callcode"),
    DELEGATECALL: call("delegatecall"),
    STATICCALL: call("staticcall"),
    RETURN(state) {
      setReturnValue(state, popRange(state));
      return stop(state);
    },
    SELFDESTRUCT(state) {
      context.execution.hooks.selfdestruct?.(self(state), toAddress(operand(state, 0)));
      return runStandard(state);
    },
  };
  const gas = gasHandlers(common, context, (state, baseFee) =>
    standard.dynamicGasHandlers.get(0x55)!(state, baseFee, common),
  );

  return [...standard.opcodes].flatMap(([opcode, { name, fee, dynamicGas }]) => {
    if (logic[name] === undefined && !gas.has(opcode)) return [];
    const standardGas = dynamicGas ? standard.dynamicGasHandlers.get(opcode) : undefined;
    return {
      opcode,
      opcodeName: name,
      baseFee: fee,
      gasFunction: (gas.get(opcode) ?? standardGas) as CustomOpcode["gasFunction"],
      logicFunction: logic[name] ?? standard.handlers.get(opcode)!,
    };
  });
}
