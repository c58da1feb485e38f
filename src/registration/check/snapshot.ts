import { type FunctionFragment, getAddress, Interface } from "ethers";

import { type Address, toBytes, toHex } from "../../chain/hex";
import type { StateReader } from "../../chain/state";
import { isRevert } from "../../engine/evm/frame-results";
import type { RunRequest } from "../../engine/registration";
import { failureReason } from "../../engine/revert-reason";
import { staticCall } from "../../engine/static-call";
import type { Mark } from "../../engine/trace/trace";
import { CredibleError } from "../../errors";
import type { AccountLike, AddressLike, Snapshot } from "../../project/options";
import type { Catalog } from "../../report/catalog";
import { decodeRevert } from "../../report/decode";
import { abiOf, briefly, resolveAddress } from "../address";
import { SLOT } from "../check-options";
import { checkField, show, TEXT } from "../fields";
import { resolveValues } from "../values";
import { functionsNamed, parseFunction } from "./functions";
import type { Supervisor } from "./supervisor";

const READ_GAS = 30_000_000n;
const CODER = new Interface([]);

/** One run of a check. */
export interface CheckRun extends RunRequest {
  readonly catalog: Catalog;
  readonly supervisor: Supervisor;
}

function findFunction(method: string, count: number, abi?: Interface): FunctionFragment {
  if (/\breturns\b/.test(method)) return parseFunction(method);
  const named = functionsNamed(method, abi);
  const fitting = named.length > 1 ? named.filter(({ inputs }) => inputs.length === count) : named;
  if (fitting.length === 1) return fitting[0]!;
  throw new CredibleError(
    named.length > 0
      ? `read: ${show(method)} is overloaded. Use one of: ${named.map((each) => each.format()).join(", ")}.`
      : `read: ${abi ? "the contract has no function" : "no ABI is known for"} ${show(method)}. ` +
          'Give a contract that has it, or a fragment such as "function owner() view returns (address)".',
  );
}

async function read(
  { executed, registration, catalog, supervisor }: CheckRun,
  state: StateReader,
  [contract, method, ...args]: [AddressLike, string, ...unknown[]],
): Promise<unknown> {
  const to = await resolveAddress("read: the contract", contract);
  checkField("read: the method", method, TEXT);
  const { code } = await state.account(to);
  const adopterAbi = to === registration.adopter ? registration.adopterAbi : undefined;
  const abi = abiOf(contract) ?? adopterAbi ?? catalog.identify(code)?.abi;
  const fragment = findFunction(method, args.length, abi);
  const failure = (why: string): CredibleError =>
    new CredibleError(`The read of ${fragment.format()} on ${getAddress(to)} ${why}`);

  const takesOneList = fragment.inputs.length === 1 && /[)\]]$/.test(fragment.inputs[0]!.format());
  if (args.length === 1 && Array.isArray(args[0]) && !takesOneList)
    throw failure("was given an array. Give its arguments one by one, after the method.");
  if (args.length !== fragment.inputs.length) throw failure(`was given ${args.length} arguments.`);
  const data = await resolveValues(fragment.inputs, args)
    .then((values) => toBytes(CODER.encodeFunctionData(fragment, values)))
    .catch((cause: unknown) => Promise.reject(failure(`has a bad argument: ${briefly(cause)}`)));
  const call = { from: registration.adopter, to, data, gasLimit: READ_GAS };
  // The call may ask the node for more than state, such as a block's hash.
  const ending = await supervisor.fromNode(staticCall(call, executed, state));
  const output = toHex(ending.output);
  if (isRevert(ending)) throw failure(`reverted: ${decodeRevert(catalog, output, [abi])}`);
  if (ending.error !== undefined) throw failure(`failed: ${failureReason(ending)}`);
  if (code.length === 0 && output === "0x") throw failure("found no code there at that moment.");
  try {
    const values = CODER.decodeFunctionResult(fragment, output);
    return values.length === 1 ? values[0] : values;
  } catch {
    throw failure(`returned ${show(output)}, which does not fit its return type.`);
  }
}

/** The state at a moment of the transaction, as a check reads it. */
export function snapshotAt(run: CheckRun, mark: Mark): Snapshot {
  const { supervisor } = run;
  const state = supervisor.watch(run.executed.index.stateAt(mark));
  const at = <Value>(
    like: AccountLike,
    get: (address: Address) => Promise<Value>,
  ): Promise<Value> => supervisor.read(async () => get(await resolveAddress("The address", like)));
  return {
    balance: (like) => at(like, async (address) => (await state.account(address)).balance),
    code: (like) => at(like, async (address) => toHex((await state.account(address)).code)),
    storage: (like, slot) =>
      at(like, async (address) => {
        checkField("The slot", slot, SLOT);
        return state.storage(address, BigInt(slot));
      }),
    read: (...request) => supervisor.read(() => read(run, state, request)) as Promise<never>,
  };
}
