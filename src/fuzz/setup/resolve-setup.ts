import type { Address } from "../../chain/hex";
import type { StateReader } from "../../chain/state";
import type { Project } from "../../project/project";
import { checkField, checkFields, isRecord } from "../../registration/fields";
import { type Catalog, catalogOf } from "../../report/catalog";
import { type Action, actionsOf } from "./target-functions";
import {
  ACCOUNT_LIST,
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
}

const FIELDS = {
  targets: ACCOUNT_LIST,
  senders: ACCOUNT_LIST,
  hints: { expected: "an object, by function name", accepts: isRecord },
};

export async function resolveSetup(
  setup: unknown,
  state: StateReader,
  project: Project,
): Promise<ResolvedSetup> {
  checkField("The set-up's result", setup, { expected: "{ targets, senders }", accepts: isRecord });
  checkFields("The set-up's result", setup, FIELDS);
  const given = setup as { targets: object; senders: object; hints?: Record<string, unknown> };
  const catalog = await catalogOf(project);
  const codeOf = async (address: Address): Promise<Uint8Array> =>
    (await state.account(address)).code;
  const { targets, senders } = await resolveAccounts(given, codeOf, catalog);
  const actions = actionsOf(targets, given.hints ?? {});
  return { targets, senders, actions, catalog };
}

export function accountAt(setup: ResolvedSetup, address: Address): NamedAccount | undefined {
  return [...setup.senders, ...setup.targets].find((account) => account.address === address);
}
