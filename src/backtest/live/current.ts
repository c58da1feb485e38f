import type { TaskContext } from "../../project/context";
import type { SolidityOptions } from "../../project/options";
import { connect } from "../node/connect";
import { askFor, COUNT } from "../node/shapes";
import type { LiveOptions } from "../types";
import { type OracleQuery, type Published, readPublished } from "./oracle";
import { queryOf } from "./query";
import { notCheckedWarning, optionsOf } from "./runnable";
import { isActiveIn } from "./windows";

/** What the oracle holds now, and the number of the block that comes next. */
export async function readCurrent(
  query: OracleQuery,
  rpcUrl: string | undefined,
  context: TaskContext,
): Promise<Published & { readonly nextBlock: number }> {
  const rpc = await connect({ rpcUrl }, context);
  try {
    const latest = await askFor(rpc, COUNT, "eth_blockNumber");
    return { ...(await readPublished(rpc, query, latest, latest + 1)), nextBlock: latest + 1 };
  } finally {
    rpc.close();
  }
}

/** The assertions that are active in the current network's next block, ready to register. */
export async function activeNext(
  options: LiveOptions,
  context: TaskContext,
): Promise<{ runnable: SolidityOptions[]; notChecked: string[]; warnings: string[] }> {
  const query = await queryOf("options", options);
  const { assertions, nextBlock, warnings } = await readCurrent(query, undefined, context);
  const active = assertions.filter((each) => isActiveIn(each, nextBlock));
  const runnable: SolidityOptions[] = [];
  const notChecked: string[] = [];
  for (const each of active) {
    const published = await optionsOf(each, query.adopter, context.project);
    if (published) runnable.push(published);
    else notChecked.push(each.id);
  }
  const none =
    active.length > 0 ? [] : [`No assertion of ${query.adopter} is live in block ${nextBlock}.`];
  return {
    runnable,
    notChecked,
    warnings: [...warnings, ...none, ...notChecked.map(notCheckedWarning)],
  };
}
