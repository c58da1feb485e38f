import type { Common } from "@ethereumjs/common";
import { type EVMOpts, getOpcodesForHF } from "@ethereumjs/evm";

import { andThen, type Awaitable } from "../../chain/awaitable";
import { codeHash } from "../../chain/code";
import { type Address, toAddress, toBigInt, toHex, toWord } from "../../chain/hex";
import { keccak } from "../../chain/keccak";
import type { Rules } from "../../chain/rules";
import { type AccountState, isEmpty } from "../../chain/state";
import { callOpcodes } from "./call-opcodes";
import type { EvmContext } from "./execution";
import { gasHandlers } from "./gas";
import { outputOf, type RunState } from "./internals";
import { memoryOf, operand, popRange } from "./operands";
import { addressOf, evmAddressIn, wordOf } from "./evm-address";

type CustomOpcode = Extract<NonNullable<EVMOpts["customOpcodes"]>[number], { baseFee: number }>;
type Logic = (state: RunState) => Awaitable<void>;

function self(state: RunState): Address {
  return addressOf(state.env.address);
}

/**
 * The opcodes that we replace: to report to the hooks, which spares us a step listener, or to read
 * the world without a promise.
 */
export function instrumentedOpcodes(
  common: Common,
  context: EvmContext,
  rules: Rules,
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
    addressIn = (state: RunState) => addressOf(evmAddressIn(state.stack.pop())),
  ): Logic {
    return push((state) => andThen(context.execution.world.account(addressIn(state)), read));
  }

  function copy(source: (state: RunState) => Uint8Array): Logic {
    return (state) => {
      const [offset, from, size] = [state.stack.pop(), state.stack.pop(), state.stack.pop()];
      memoryOf(state).copy(Number(offset), source(state), Number(from), Number(size));
    };
  }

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
    const condition = operand(state, 1);
    const { code, programCounter } = state;
    context.execution.hooks.branch?.(code, programCounter - 1, condition !== 0n, condition);
    return runStandard(state);
  };

  const jump: Logic = (state) => {
    context.execution.hooks.jump?.(state.code, Number(operand(state, 0)));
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
    CALLDATACOPY: copy(({ env }) => env.callData),
    CODECOPY: copy(({ code }) => code),
    RETURNDATACOPY: copy(({ returnBytes }) => returnBytes),
    ADDRESS: push(({ env }) => wordOf(env.address)),
    CALLER: push(({ env }) => wordOf(env.caller)),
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
    JUMP: jump,
    JUMPI: jumpIf,
    LOG: log,
    ...callOpcodes(common, context, rules),
    RETURN(state) {
      outputOf(state).returnValue = popRange(state);
      return stop(state);
    },
    SELFDESTRUCT(state) {
      context.execution.hooks.selfdestruct?.(self(state), toAddress(operand(state, 0)));
      return runStandard(state);
    },
  };
  const gas = gasHandlers(common, context, (state, baseFee) =>
    standard.dynamicGasHandlers.get(state.opCode)!(state, baseFee, common),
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
