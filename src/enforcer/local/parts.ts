import type { Court } from "../court";
import type { Referee } from "../referee";
import type { BlockBuilder } from "./block-builder";
import type { LocalChain } from "./chain";
import type { SettingsWatch } from "./settings";

/** What the steps of guarding the in-process network work with. */
export interface LocalParts {
  readonly court: Court;
  readonly chain: LocalChain;
  readonly referee: Referee;
  readonly builder: BlockBuilder;
  readonly watch: SettingsWatch;
}
