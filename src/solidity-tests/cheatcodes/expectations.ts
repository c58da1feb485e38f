import type { Address, Hex } from "../../chain/hex";
import { CheatcodeError, TestAbort } from "../runtime/errors";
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
