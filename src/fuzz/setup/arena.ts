import type { Address } from "../../chain/hex";
import type { StateReader } from "../../chain/state";
import type { Project } from "../../project/project";
import { checkField, checkFields, isRecord } from "../../registration/fields";
import { type Catalog, catalogOf } from "../../report/catalog";
import { type Action, actionsOf } from "./actions";
import { PARTIES, type Party, resolveParties, type Target } from "./parties";

/** What a set-up returned, checked and resolved. */
export interface Arena {
  readonly targets: readonly Target[];
  readonly senders: readonly Party[];
  readonly actions: readonly Action[];
  readonly catalog: Catalog;
}

const FIELDS = {
  targets: PARTIES,
  senders: PARTIES,
  hints: { expected: "an object, by function name", accepts: isRecord },
};

export async function arenaOf(
  setup: unknown,
  state: StateReader,
  project: Project,
): Promise<Arena> {
  checkField("The set-up's result", setup, { expected: "{ targets, senders }", accepts: isRecord });
  checkFields("The set-up's result", setup, FIELDS);
  const given = setup as { targets: object; senders: object; hints?: Record<string, unknown> };
  const catalog = await catalogOf(project);
  const codeOf = async (address: Address): Promise<Uint8Array> =>
    (await state.account(address)).code;
  const { targets, senders } = await resolveParties(given, codeOf, catalog);
  const actions = actionsOf(targets, given.hints ?? {});
  return { targets, senders, actions, catalog };
}

export function partyAt(arena: Arena, address: Address): Party | undefined {
  return [...arena.senders, ...arena.targets].find((party) => party.address === address);
}
