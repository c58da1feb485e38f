import colors from "picocolors";

import { checksummed } from "../../chain/checksum";
import { CredibleError } from "../../errors";
import type { TaskAction } from "../../project/task";
import { checkField } from "../../registration/fields";
import { warnOnce } from "../../report/console";
import { detail } from "../../report/run-report";
import { wrap } from "../../report/text";
import { readCurrent } from "../live/current";
import { BLOCK_NUMBER, queryOf } from "../live/query";
import { nameOf } from "../live/runnable";
import { type Wanted, wantedFor } from "../live/wanted";
import { isActiveIn, type PublishedAssertion, type Window } from "../live/windows";
import { checkUrl } from "../options";
import { ADDRESS_FLAG, flagOf, numberOf } from "./arguments";
import { warnOfEmptyNetwork } from "./empty-network";

type State = "active" | "ending" | "pending" | "ended";

function stateOf(assertion: PublishedAssertion, block: number): State {
  const isRemoved = assertion.windows.at(-1)!.deactivationBlock !== undefined;
  if (isActiveIn(assertion, block)) return isRemoved ? "ending" : "active";
  return isActiveIn(assertion, block, Infinity) ? "pending" : "ended";
}

function windowText({ activationBlock: from, deactivationBlock: until }: Window): string {
  if (until === undefined) return `from block ${from}`;
  return until > from ? `blocks ${from} to ${until - 1}` : `never: removed for block ${from}`;
}

/** What a release of the manifest would change. */
function differences({ names }: Wanted, staying: ReadonlyMap<string, string>): string[] {
  const added = [...names].filter(([id]) => !staying.has(id));
  const removed = [...staying].filter(([id]) => !names.has(id));
  const lines = [
    ...added.flatMap(([id, name]) => [
      ...wrap(`${name} is in the manifest, but not live`, "  + "),
      `    ${id}`,
    ]),
    ...removed.flatMap(([id, name]) => [
      ...wrap(`${name} is live, but not in the manifest`, "  - "),
      `    ${id}`,
    ]),
  ];
  if (lines.length === 0) return ["  No difference."];
  const caveat =
    "An id depends on the compiler and on credible-std, so pcl's build of the same source has another.";
  return added.length > 0 && removed.length > 0 ? [...lines, ...wrap(caveat, "  ")] : lines;
}

const live: TaskAction = async (args, context) => {
  const { adopter, oracle, rpcUrl, manifest } = args as Record<string, string | undefined>;
  const fromBlock = numberOf(args.fromBlock) as number | undefined;
  if (adopter === undefined)
    throw new CredibleError("--adopter is missing. Give the protected contract's address.");
  checkField("--adopter", adopter, ADDRESS_FLAG);
  if (oracle !== undefined) checkField("--oracle", oracle, ADDRESS_FLAG);
  if (fromBlock !== undefined) checkField("--from-block", fromBlock, BLOCK_NUMBER);
  if (rpcUrl !== undefined) checkUrl(rpcUrl, flagOf);
  const query = await queryOf("options", { adopter, oracle, fromBlock });
  await context.project.compile();
  await warnOfEmptyNetwork(rpcUrl, context);
  const wanted = await wantedFor(query.adopter, manifest, context);
  const { assertions, resets, warnings, nextBlock } = await readCurrent(query, rpcUrl, context);

  const lines = [colors.bold(`Assertions of ${checksummed(query.adopter)} in block ${nextBlock}`)];
  if (assertions.length === 0) lines.push("  None was ever added.");
  const staying = new Map<string, string>();
  for (const assertion of assertions) {
    const { id, windows, creationCode } = assertion;
    const name = wanted?.names.get(id) ?? (await nameOf(assertion, context.project));
    const state = stateOf(assertion, nextBlock);
    if (windows.at(-1)!.deactivationBlock === undefined) staying.set(id, name);
    lines.push(
      ...wrap(`${name}: ${state}`, "  "),
      ...detail("id", id, "    "),
      ...windows.flatMap((window) => detail("window", windowText(window), "    ")),
      ...detail(
        "code",
        creationCode ? "on chain" : "not on chain, so it cannot be checked here",
        "    ",
      ),
    );
  }
  for (const { key, effective } of resets)
    lines.push(`  Storage is reset in block ${effective}, under the key`, `    ${key}`);
  if (wanted)
    lines.push(
      "",
      ...wrap(`Against ${wanted.file}`).map(colors.bold),
      ...differences(wanted, staying),
    );
  console.log(lines.join("\n"));
  warnings.forEach(warnOnce);
  return 0;
};

export default live;
