// What an attacker can give a target unasked: ether, and the tokens that the senders hold.
import { Interface } from "ethers";

import { type Address, type Hex, toAddress, toBytes } from "../../chain/hex";
import { staticCall } from "../../engine/static-call";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Catalog } from "../../report/catalog";
import { looksLikeAddress } from "../abi-value";
import { readGetters, wordsIn } from "../execution/output-words";
import { constantsIn } from "../search/bytecode-constants";
import { type Action, actionsOf, hasHintFunction } from "../setup/target-functions";
import {
  addressLiteral,
  hasMethod,
  type NamedAccount,
  type Target,
  uniqueName,
} from "../setup/targets-and-senders";

export interface Donations {
  /** The ERC-20 tokens that are no targets. */
  readonly tokens: readonly Target[];
  /** Forced ether for each target, and each token's `transfer`. */
  readonly actions: readonly Action[];
}

const TRANSFER = "transfer(address,uint256)";
const ERC20 = new Interface([
  "function transfer(address to, uint256 value) returns (bool)",
  "function balanceOf(address) view returns (uint256)",
  "function allowance(address, address) view returns (uint256)",
]);
const VIEW_GAS = 500_000n;
/** How many of a target's first storage slots are searched for a token's address. */
const SLOTS = 32n;

/** The addresses in the targets' getters, code and storage, each with JavaScript that gives it. */
async function addressesKnownTo(
  targets: readonly Target[],
  from: Address,
  executionEnv: ExecutionEnv,
): Promise<Map<Address, string>> {
  const { state } = executionEnv;
  const found = new Map<Address, string>();
  const note = (word: bigint, expression?: string): void => {
    const address = toAddress(word);
    if (looksLikeAddress(word) && (expression !== undefined || !found.has(address)))
      found.set(address, expression ?? addressLiteral(address));
  };
  for (const target of targets) {
    for (const { fragment, words } of await readGetters(target, from, executionEnv)) {
      const isPlain = hasMethod(target, "getFunction") && words.length === 1;
      const read = `(await ${target.expression}["${fragment.format()}"]())`;
      for (const word of words) note(word, isPlain ? read : undefined);
    }
    for (const { word } of constantsIn((await state.account(target.address)).code)) note(word);
    for (let slot = 0n; slot < SLOTS; slot++)
      note(BigInt.asUintN(160, await state.storage(target.address, slot)));
  }
  return found;
}

async function isHeldToken(
  to: Address,
  senders: readonly NamedAccount[],
  executionEnv: ExecutionEnv,
): Promise<boolean> {
  const read = async (from: Address, data: Hex): Promise<bigint | undefined> => {
    const call = { from, to, data: toBytes(data), gasLimit: VIEW_GAS };
    const { error, output } = await staticCall(call, executionEnv, executionEnv.state);
    return error === undefined ? wordsIn(output)[0] : undefined;
  };
  for (const { address } of senders) {
    if (!(await read(address, ERC20.encodeFunctionData("balanceOf", [address])))) continue;
    // An ERC-721 has `balanceOf` too.
    const allowance = ERC20.encodeFunctionData("allowance", [address, address]);
    return (await read(address, allowance)) !== undefined;
  }
  return false;
}

export async function findDonations(
  setup: {
    readonly targets: readonly Target[];
    readonly senders: readonly NamedAccount[];
    readonly actions: readonly Action[];
    readonly catalog: Catalog;
  },
  executionEnv: ExecutionEnv,
): Promise<Donations> {
  const { targets, senders, catalog } = setup;
  const taken = new Set([...targets, ...senders].map(({ name }) => name));
  const tokens: Target[] = [];
  const known = await addressesKnownTo(targets, senders[0]!.address, executionEnv);
  for (const [address, expression] of known) {
    if (targets.some((target) => target.address === address)) continue;
    if (!(await isHeldToken(address, senders, executionEnv))) continue;
    const contract = catalog.identify((await executionEnv.state.account(address)).code);
    const name = uniqueName(contract?.name ?? "ERC20", taken);
    tokens.push({ name, address, given: undefined, expression, abi: ERC20 });
  }

  const ether = targets.map((target): Action => ({
    ...{ target, name: "donation", signature: "(donation)", inputs: [], payable: true, hint: {} },
    ...{ isDonation: true, forcesEther: true },
  }));
  // A token that is a target is used as its hints allow.
  const ownTransfers = setup.actions.filter(
    (action) =>
      action.signature === TRANSFER && action.hint.weight !== 0 && !hasHintFunction(action),
  );
  const transfers = actionsOf(tokens, {}).map((action) => ({ ...action, isDonation: true }));
  return { tokens, actions: [...ether, ...ownTransfers, ...transfers] };
}
