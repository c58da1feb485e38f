import type { Address } from "../../chain/hex";
import { ask } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import type { Project } from "../../project/project";
import { checkFields, isRecord } from "../../registration/fields";
import { type Catalog, catalogOf } from "../../report/catalog";
import { type Donations, findDonations } from "../attacker/donations";
import type { BaseChain } from "../execution/base-chain";
import { CreatedContracts } from "./contracts-created-by-calls";
import { adopterTargets } from "./default-targets";
import { type Action, actionsOf } from "./target-functions";
import {
  ACCOUNT_LIST,
  addressLiteral,
  type NamedAccount,
  resolveAccounts,
  type Target,
} from "./targets-and-senders";

/** What a set-up returned, checked and resolved. */
export interface ResolvedSetup {
  readonly targets: readonly Target[];
  readonly senders: readonly NamedAccount[];
  readonly actions: readonly Action[];
  readonly catalog: Catalog;
  readonly donations: Donations;
  readonly created: CreatedContracts;
}

export interface GivenSetup {
  readonly targets?: object;
  readonly senders?: object;
  readonly hints?: Record<string, unknown>;
}

const DEFAULT_SENDERS = 3;
const FIELDS = {
  targets: ACCOUNT_LIST,
  senders: ACCOUNT_LIST,
  hints: { expected: "an object, by function name", accepts: isRecord },
};

/** A result without any key of a set-up, such as a fixture's contracts, leaves all to the defaults. */
export function checkSetup(result: unknown): GivenSetup {
  const isMeant = (key: string, value: unknown): boolean =>
    Object.hasOwn(FIELDS, key) || (Object.hasOwn(FIELDS, `${key}s`) && Array.isArray(value));
  if (!isRecord(result) || !Object.entries(result).some((entry) => isMeant(...entry))) return {};
  checkFields("The set-up's result", result, FIELDS);
  return result;
}

async function firstSigners({ connection }: BaseChain): Promise<Address[]> {
  const signers = await ask<Address[]>(connection.provider, "eth_accounts");
  if (signers.length > 0) return signers.slice(0, DEFAULT_SENDERS);
  throw new CredibleError("The network has no accounts. Return { senders } from the set-up.");
}

/** The set-up's result does not hold a default, so a printed test spells out its address. */
function asDefault<Account extends NamedAccount>(account: Account): Account {
  return { ...account, given: account.address, expression: addressLiteral(account.address) };
}

/** @param inUse The addresses among which default targets are looked for. */
export async function resolveSetup(
  given: GivenSetup,
  inUse: ReadonlySet<Address>,
  chain: BaseChain,
  project: Project,
): Promise<ResolvedSetup> {
  const catalog = await catalogOf(project);
  const executionEnv = chain.firstExecutionEnv;
  const lists = {
    targets:
      given.targets ?? (await adopterTargets(chain.assertionSet, inUse, catalog, executionEnv)),
    senders: given.senders ?? (await firstSigners(chain)),
  };
  const codeOf = async (address: Address): Promise<Uint8Array> =>
    (await chain.state.account(address)).code;
  const accounts = await resolveAccounts(lists, codeOf, catalog);
  const targets = given.targets ? accounts.targets : accounts.targets.map(asDefault);
  const senders = given.senders ? accounts.senders : accounts.senders.map(asDefault);
  const { hints = {} } = given;
  const setup = { targets, senders, actions: actionsOf(targets, hints), catalog };
  const donations = await findDonations(setup, executionEnv);
  return { ...setup, donations, created: new CreatedContracts(catalog, hints) };
}

export function namedAccounts({ senders, targets, donations }: ResolvedSetup): NamedAccount[] {
  return [...senders, ...targets, ...donations.tokens];
}

export function accountAt(setup: ResolvedSetup, address: Address): NamedAccount | undefined {
  const named = namedAccounts(setup).find((account) => account.address === address);
  return named ?? setup.created.at(address);
}
