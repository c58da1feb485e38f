import type { Common } from "@ethereumjs/common";
import { EVMError, type EVMOpts, getOpcodesForHF, Message } from "@ethereumjs/evm";

import {
  type Address,
  MAX_UINT256,
  toAddress,
  toBigInt,
  toHex,
  toWord,
  toWordBytes,
} from "../../chain/hex";
import type { CallKind, Execution } from "./execution";
import { keccak } from "./keccak";
import { addressOf, evmAddress } from "./world-adapters";

type CustomOpcode = Extract<NonNullable<EVMOpts["customOpcodes"]>[number], { baseFee: number }>;
type Logic = CustomOpcode["logicFunction"];
type RunState = Parameters<Logic>[0];

/** What the opcodes share with their EVM. */
export interface EvmContext {
  readonly execution: Execution;
  /** Set by a call opcode, and taken when its frame opens: a message does not tell the kinds apart. */
  opening?: CallKind;
}

const CALL_OPCODES: readonly (readonly [number, CallKind])[] = [
  [0xf1, "call"],
  [0xf2, "callcode"],
  [0xf4, "delegatecall"],
  [0xfa, "staticcall"],
];
const LOG_OPCODES = [0xa0, 0xa1, 0xa2, 0xa3, 0xa4];
const SLOAD = 0x54;
const SSTORE = 0x55;

function self(state: RunState): Address {
  return addressOf(state.env.address);
}

function readMemory(state: RunState, offset: bigint, length: bigint): Uint8Array {
  return length === 0n ? new Uint8Array(0) : state.memory.read(Number(offset), Number(length));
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
    data: readMemory(state, offset, length),
  });
}

/** The standard opcodes, some of them reporting to the hooks. This spares us a step listener. */
export function instrumentedOpcodes(
  common: Common,
  context: EvmContext,
  coverageProbe?: Address,
): CustomOpcode[] {
  const standard = getOpcodesForHF(common);

  function replace(opcode: number, logic: (original: Logic) => Logic): CustomOpcode[] {
    const info = standard.opcodes.get(opcode);
    const original = standard.handlers.get(opcode);
    if (info === undefined || original === undefined) return [];
    const gasFunction = info.dynamicGas ? standard.dynamicGasHandlers.get(opcode) : undefined;
    const logicFunction = logic(original);
    return [{ opcode, opcodeName: info.name, baseFee: info.fee, gasFunction, logicFunction }];
  }

  function push(opcode: number, value: (state: RunState) => Promise<bigint>): CustomOpcode[] {
    return replace(opcode, () => async (state) => state.stack.push(await value(state)));
  }

  async function balanceOf(address: Address): Promise<bigint> {
    return (await context.execution.world.account(address)).balance;
  }

  function call(opcode: number, kind: CallKind): CustomOpcode[] {
    const operandCount = kind === "call" || kind === "callcode" ? 7 : 6;
    return replace(opcode, (original) => async (state) => {
      const operands = state.stack.peek(operandCount);
      const { contract } = state.env;
      const { balance } = contract;
      if (context.execution.hookOwnsSender) contract.balance = MAX_UINT256;
      context.opening = kind;
      const { returnBytes } = state;
      await original(state, common);
      if (coverageProbe && kind === "staticcall" && toAddress(operands[1]!) === coverageProbe)
        state.returnBytes = returnBytes;
      contract.balance = balance;
      if (context.opening === undefined) return;
      context.opening = undefined;
      context.execution.hooks.refusedCall?.(kind, unsentMessage(kind, state, operands));
    });
  }

  function log(opcode: number): CustomOpcode[] {
    return replace(opcode, () => (state) => {
      const [offset = 0n, length = 0n, ...topics] = state.stack.popN(2 + opcode - 0xa0);
      context.execution.hooks.log?.({
        address: self(state),
        topics: topics.map(toWord),
        data: toHex(readMemory(state, offset, length)),
      });
    });
  }

  function sload(): CustomOpcode[] {
    const opcodes = push(SLOAD, async (state) =>
      context.execution.world.storage(self(state), state.stack.pop()),
    );
    if (!common.isActivatedEIP(2929)) return opcodes;
    const gasFunction = (state: RunState, gas: bigint): bigint =>
      gas + common.param(warmSlot(state) ? "warmstoragereadGas" : "coldsloadGas");
    return opcodes.map((opcode) => ({ ...opcode, gasFunction }));
  }

  /** Warms the slot on top of the stack, and says whether it was warm already. */
  function warmSlot(state: RunState): boolean {
    return context.execution.world.warm(self(state), state.stack.peek()[0]);
  }

  function sstore(): CustomOpcode[] {
    return replace(SSTORE, (original) => original).map(({ gasFunction, ...opcode }) => ({
      ...opcode,
      gasFunction: async (state: RunState, gas: bigint): Promise<bigint> => {
        if (!context.execution.flatStorageCost) return gasFunction!(state, gas, common);
        // eslint-disable-next-line @typescript-eslint/only-throw-error -- how ethereumjs halts
        if (state.env.isStatic) throw new EVMError(EVMError.errorMessages.STATIC_STATE_CHANGE);
        return warmSlot(state) ? 100n : 2100n;
      },
    }));
  }

  function comparison(opcode: number): CustomOpcode[] {
    return replace(opcode, (original) => (state) => {
      const [left, right] = state.stack.peek(2) as [bigint, bigint];
      context.execution.hooks.comparison?.(state.code, state.programCounter - 1, left, right);
      return original(state, common);
    });
  }

  return [
    ...[0x10, 0x11, 0x12, 0x13, 0x14].map(comparison),
    // JUMPI
    replace(0x57, (original) => (state) => {
      const taken = state.stack.peek(2)[1] !== 0n;
      context.execution.hooks.branch?.(state.code, state.programCounter - 1, taken);
      return original(state, common);
    }),
    // KECCAK256
    replace(0x20, () => (state) => {
      const preimage = readMemory(state, state.stack.pop(), state.stack.pop());
      const hash = toBigInt(keccak(preimage));
      context.execution.hooks.keccak?.(preimage, hash);
      state.stack.push(hash);
    }),
    // BALANCE and SELFBALANCE: ethereumjs keeps a frame's own balance, which a fork switch outdates.
    push(0x31, (state) => balanceOf(toAddress(state.stack.pop()))),
    push(0x47, (state) => balanceOf(self(state))),
    // PREVRANDAO and BASEFEE
    push(0x44, () => context.execution.block.prevRandao()),
    push(0x48, async () => context.execution.block.baseFee),
    // ORIGIN, GASPRICE and CHAINID
    push(0x32, async ({ env }) =>
      BigInt(context.execution.overrides?.origin ?? addressOf(env.origin)),
    ),
    push(0x3a, async ({ env }) => context.execution.overrides?.gasPrice ?? env.gasPrice),
    push(0x46, async () => context.execution.overrides?.chainId ?? common.chainId()),
    // CREATE and CREATE2 write back the frame's own copy of its account, which may be outdated too.
    ...[0xf0, 0xf5].map((opcode) =>
      replace(opcode, (original) => async (state) => {
        const { nonce, balance } = await context.execution.world.account(self(state));
        Object.assign(state.env.contract, { nonce, balance });
        await original(state, common);
      }),
    ),
    // MLOAD, MSTORE and SLOAD: ethereumjs is slow to convert words. The interpreter relies on the
    // first two never waiting.
    replace(0x51, () => ({ stack, memory }) => {
      stack.push(toBigInt(memory.read(Number(stack.pop()), 32, true)));
    }),
    replace(0x52, () => ({ stack, memory }) => {
      memory.write(Number(stack.pop()), 32, toWordBytes(stack.pop()));
    }),
    sload(),
    // STOP and RETURN: ethereumjs ends a frame by throwing, which is slow across promises.
    replace(0x00, () => (state) => void (state.programCounter = state.code.length)),
    replace(0xf3, () => (state) => {
      const output = readMemory(state, state.stack.pop(), state.stack.pop());
      state.interpreter._result.returnValue = output;
      state.programCounter = state.code.length;
    }),
    // SELFDESTRUCT
    replace(0xff, (original) => (state) => {
      const [beneficiary = 0n] = state.stack.peek(1);
      context.execution.hooks.selfdestruct?.(self(state), toAddress(beneficiary));
      return original(state, common);
    }),
    sstore(),
    ...LOG_OPCODES.map(log),
    ...CALL_OPCODES.map(([opcode, kind]) => call(opcode, kind)),
  ].flat();
}
