import type { Project } from "../../project/project";
import type { SolidityOptions } from "../../project/options";
import type { BlockRange } from "../node/archive";
import type { Client } from "../node/client";
import type { LiveOptions } from "../types";
import { readPublished } from "./oracle";
import { queryOf } from "./query";
import { notCheckedWarning, optionsOf } from "./runnable";
import { isActiveIn } from "./windows";

/** An assertion that judges only the blocks in which it was active. */
export interface Windowed {
  readonly options: SolidityOptions;
  readonly isActive: (block: number) => boolean;
}

/** The adopter's assertions that were active somewhere in a range, as far as the chain holds their code. */
export async function liveInRange(
  rpc: Client,
  options: LiveOptions,
  { fromBlock, toBlock }: BlockRange,
  project: Project,
  warn: (warning: string) => void,
): Promise<Windowed[]> {
  const query = await queryOf("live", options);
  const { assertions, resets, warnings } = await readPublished(rpc, query, toBlock, fromBlock);
  warnings.forEach((warning) => warn(warning));
  for (const { effective } of resets.filter(
    (reset) => reset.effective >= fromBlock && reset.effective <= toBlock,
  ))
    warn(
      `The adopter's assertion storage was reset in block ${effective}. The backtest does not follow that.`,
    );
  const all: Windowed[] = [];
  for (const published of assertions.filter((each) => isActiveIn(each, fromBlock, toBlock))) {
    const runnable = await optionsOf(published, query.adopter, project);
    if (runnable)
      all.push({ options: runnable, isActive: (block) => isActiveIn(published, block) });
    else warn(notCheckedWarning(published.id));
  }
  return all;
}
