import type { Address, Hex } from "../../chain/hex";
import { CheatcodeError, TestAbort } from "../runtime/errors";
import { expectCall } from "../runtime/expect-call";
import { type CheatCall, cheatcode, combinations, overloads } from "./cheatcode";

interface RevertArguments {
  data?: Hex;
  partial?: boolean;
  reverter?: Address;
  count?: bigint;
}

interface EmitArguments {
  first?: boolean;
  second?: boolean;
  third?: boolean;
  data?: boolean;
  emitter?: Address;
  count?: bigint;
}

interface CallArguments {
  callee: Address;
  data: Hex;
  value?: bigint;
  gas?: bigint;
  minGas?: bigint;
  count?: bigint;
}

/** What the EVM adds to the gas of a call that moves ETH. */
const STIPEND = 2300n;

function addExpectedCall({ run }: CheatCall, { gas, minGas, count, ...call }: CallArguments): void {
  const withStipend = (given?: bigint): bigint | undefined =>
    given !== undefined && call.value ? given + STIPEND : given;
  expectCall(run.cheats, {
    ...call,
    gas: withStipend(gas),
    minGas: withStipend(minGas),
    count: count ?? 1n,
    exact: count !== undefined,
    seen: 0n,
  });
}

function expectRevert({ run: { cheats }, depth }: CheatCall, args: RevertArguments): void {
  if (cheats.expectedRevert) {
    throw new CheatcodeError("you must call another function prior to expecting a second revert");
  }
  cheats.expectedRevert = { count: 1n, ...args, depth };
}

function expectEmit({ run: { cheats }, depth }: CheatCall, args: EmitArguments): void {
  const { first, second, third, data, emitter, count = 1n } = args;
  const checks = [first, second, third, data].map((check) => check ?? true);
  cheats.expectedEmits = [...cheats.expectedEmits, { depth, checks, emitter, count, seen: 0n }];
}

const REVERTER = ["", "address reverter"];
const COUNT = ["", "uint64 count"];

export const EXPECTATIONS = [
  ...overloads(
    "expectRevert",
    combinations(["", "bytes4 data", "bytes data"], REVERTER, COUNT),
    expectRevert,
  ),
  ...overloads<RevertArguments>(
    "expectPartialRevert",
    combinations(["bytes4 data"], REVERTER),
    (call, args) => expectRevert(call, { ...args, partial: true }),
  ),
  ...overloads(
    "expectEmit",
    combinations(
      ["", "bool first, bool second, bool third, bool data"],
      ["", "address emitter"],
      COUNT,
    ),
    expectEmit,
  ),
  ...overloads(
    "expectCall",
    combinations(
      ["address callee"],
      ["", "uint256 value", "uint256 value, uint64 gas"],
      ["bytes data"],
      COUNT,
    ),
    addExpectedCall,
  ),
  ...overloads(
    "expectCallMinGas",
    combinations(["address callee, uint256 value, uint64 minGas, bytes data"], COUNT),
    addExpectedCall,
  ),
  cheatcode("assume(bool)", (_, condition: boolean) => {
    if (!condition) throw new TestAbort("rejected", "vm.assume(false) outside a fuzz test");
  }),
  ...overloads<{ skip: boolean; reason?: string }>(
    "skip",
    combinations(["bool skip"], ["", "string reason"]),
    ({ depth }, { skip, reason = "" }) => {
      if (!skip) return;
      if (depth > 1) throw new CheatcodeError("`skip` can only be used at test level");
      throw new TestAbort("skipped", reason);
    },
  ),
];
