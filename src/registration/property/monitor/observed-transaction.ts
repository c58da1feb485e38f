import { solidityPackedKeccak256 } from "ethers";

import { checksummed } from "../../../chain/checksum";
import { type Address, toAddress, toHex, ZERO_ADDRESS } from "../../../chain/hex";
import type { StateReader } from "../../../chain/state";
import { CALLER } from "../../../engine/addresses";
import type { ExecutedTransaction } from "../../../engine/executed-transaction";
import { failureReason } from "../../../engine/revert-reason";
import { staticCall } from "../../../engine/static-call";
import { START, type Trace } from "../../../engine/trace/trace";
import { isSentTo } from "../../../engine/triggers/select";
import { triggerOf } from "../compile/triggers";
import type { ContractFunction } from "../contract-function";
import type { Contract, Draw, Target, Variable } from "../program";
import { EvaluationError, formatValue, keyOf, NotDeployed, type Value } from "../values";

const READ_GAS = 30_000_000n;

/** All that is kept of a transaction so that a later violation can name it. */
export interface PastTransaction {
  readonly block: bigint;
  readonly from: Address;
  readonly to?: Address;
  readonly call?: {
    readonly contract: string;
    readonly fn: ContractFunction;
    readonly args: readonly Value[];
  };
  readonly success: boolean;
}

export function describePast({ block, from, to, call, success }: PastTransaction): string {
  const args = call?.args.map((arg, at) => formatValue(arg, call.fn.inputs[at]!)).join(", ");
  const other = to === undefined ? "a creation" : `a transaction to ${checksummed(to)}`;
  const what = call ? `${call.contract}.${call.fn.fragment.name}(${args})` : other;
  return `block ${block}: ${what} from ${checksummed(from)}${success ? "" : ", reverted"}`;
}

/** A transaction and the states around it, as one registration of a property sees them. */
export class ObservedTransaction {
  readonly trace: Trace;
  private readonly before: StateReader;
  private readonly after: StateReader;
  private readonly views = new Map<string, Value>();
  private readonly decoded = new Map<ContractFunction, readonly Value[] | undefined>();
  private summary?: PastTransaction;

  constructor(
    readonly executed: ExecutedTransaction,
    readonly contracts: readonly Contract[],
    private readonly adopter: Address,
  ) {
    const { index } = executed;
    this.trace = index.trace;
    this.before = index.stateAt(START);
    // With the fees settled, it is the state that the next transaction meets.
    this.after = index.stateAt({ ...START, journal: this.trace.journal.length });
  }

  get past(): PastTransaction {
    return (this.summary ??= this.summarize());
  }

  addressOf(contract: Contract): Address {
    return contract.address ?? this.adopter;
  }

  /** Calldata that a function refused as malformed is no call of it. */
  matches(target: Target): boolean {
    const { transaction, success } = this.trace;
    if (!isSentTo(transaction, triggerOf(target, this.adopter))) return false;
    return success || target.fn === undefined || this.argumentsOf(target.fn) !== undefined;
  }

  /** The values of a matching target's parameters. */
  bind({ fn, parameters }: Target): [Variable, Value][] {
    if (fn === undefined || parameters.length === 0) return [];
    const args = this.argumentsOf(fn);
    if (args) return parameters.map((parameter, at) => [parameter, args[at]!]);
    throw new EvaluationError(`got calldata that does not fit ${fn.fragment.format()}`);
  }

  resultOf(fn: ContractFunction): Value {
    return fitting(fn, this.trace.root.output);
  }

  async balance(account: bigint, old: boolean): Promise<bigint> {
    return (await (old ? this.before : this.after).account(toAddress(account))).balance;
  }

  async view(
    contract: Contract,
    fn: ContractFunction,
    args: readonly Value[],
    old: boolean,
  ): Promise<Value> {
    const to = this.addressOf(contract);
    const key = `${old} ${contract.name} ${fn.selector} ${keyOf(args)}`;
    const known = this.views.get(key);
    if (known !== undefined) return known;
    const state = old ? this.before : this.after;
    const call = { from: CALLER, to, data: fn.calldata(args), gasLimit: READ_GAS };
    const ending = await staticCall(call, this.executed, state);
    if (ending.error !== undefined)
      throw new EvaluationError(`failed with ${failureReason(ending, contract.abi)}`);
    if (ending.output.length === 0 && (await this.before.account(to)).code.length === 0)
      throw new NotDeployed(`finds no code at ${checksummed(to)}`);
    const value = fitting(fn, ending.output);
    this.views.set(key, value);
    return value;
  }

  /** Follows from the call and from `salt`, so that a verdict can be repeated. */
  draws(salt: string): Draw {
    const { from, to = ZERO_ADDRESS, value, data } = this.trace.transaction;
    let word = solidityPackedKeccak256(
      ["address", "address", "uint256", "bytes", "string"],
      [from, to, value, data, salt],
    );
    return (bound) => BigInt((word = solidityPackedKeccak256(["bytes32"], [word]))) % bound;
  }

  private argumentsOf(fn: ContractFunction): readonly Value[] | undefined {
    if (!this.decoded.has(fn)) this.decoded.set(fn, fn.argumentsIn(this.trace.transaction.data));
    return this.decoded.get(fn);
  }

  private summarize(): PastTransaction {
    const { transaction, success } = this.trace;
    const { from, to, data } = transaction;
    const contract = this.contracts.find((each) => this.addressOf(each) === to);
    const fn = contract?.functions.get(toHex(data.subarray(0, 4)));
    const args = fn && this.argumentsOf(fn);
    const call = args && { contract: contract!.name, fn, args };
    return { block: this.executed.block.number, from, to, call, success };
  }
}

function fitting(fn: ContractFunction, output: Uint8Array): Value {
  const value = fn.resultIn(output);
  if (value !== undefined) return value;
  throw new EvaluationError(`does not fit the return type of ${fn.fragment.format()}`);
}
