import type { Address } from "../../chain/hex";
import { CredibleError } from "../../errors";
import { CheatcodeError } from "../runtime/errors";
import type { ForkPosition } from "../runtime/fork-source";
import { selectFork } from "../runtime/forks";
import { type CheatCall, cheatcode } from "./cheatcode";
import { lookUp } from "./text";

/** An alias of foundry.toml's [rpc_endpoints], or a URL. No message shows a URL, which may hold a key. */
function urlOf(call: CheatCall, given: string): string {
  const { endpoints } = call.run.context;
  const template = endpoints.get(given);
  if (template === undefined && !given.includes("://")) {
    const known = endpoints.size > 0 ? ` It has: ${[...endpoints.keys()].join(", ")}.` : "";
    throw new CheatcodeError(
      `invalid rpc url: pass a URL, or a name from [rpc_endpoints] in foundry.toml.${known}`,
    );
  }
  return (
    template?.replace(/\$\{(\w+)\}/g, (_, name: string) => {
      const value = lookUp(call, name);
      if (value !== undefined) return value;
      throw new CheatcodeError(`environment variable \`${name}\` not found`);
    }) ?? given
  );
}

async function createFork(call: CheatCall, given: string, position: ForkPosition): Promise<number> {
  const { cheats, context } = call.run;
  const url = urlOf(call, given);
  if (!/^https?:/i.test(url) || !URL.canParse(url)) {
    throw new CheatcodeError("invalid rpc url: only http:// and https:// URLs can be forked");
  }
  const point = await context.forks.at(url, position).catch((error: unknown) => {
    throw error instanceof CredibleError ? new CheatcodeError(error.message) : error;
  });
  cheats.forks = [...cheats.forks, point];
  return cheats.forks.length - 1;
}

function makePersistent({ run: { cheats } }: CheatCall, ...given: (Address | Address[])[]): void {
  cheats.persistent = new Set([...cheats.persistent, ...given.flat()]);
}

function revokePersistent({ run: { cheats } }: CheatCall, given: Address | Address[]): void {
  const revoked = [given].flat();
  cheats.persistent = new Set([...cheats.persistent].filter((one) => !revoked.includes(one)));
}

export const FORKS = [
  ...["string", "string, uint256", "string, bytes32"].flatMap((parameters) => [
    cheatcode(`createFork(${parameters}) returns (uint256)`, createFork),
    cheatcode(
      `createSelectFork(${parameters}) returns (uint256)`,
      async (call, url: string, position: ForkPosition) => {
        const id = await createFork(call, url, position);
        await selectFork(call.run, id);
        return id;
      },
    ),
  ]),
  cheatcode("selectFork(uint256)", ({ run }, id: bigint) => selectFork(run, Number(id))),
  cheatcode("activeFork() returns (uint256)", ({ run: { cheats } }) => {
    if (cheats.activeFork === undefined) throw new CheatcodeError("no active fork");
    return cheats.activeFork;
  }),
  ...["address", "address, address", "address, address, address", "address[]"].map((parameters) =>
    cheatcode(`makePersistent(${parameters})`, makePersistent),
  ),
  ...["address", "address[]"].map((type) =>
    cheatcode(`revokePersistent(${type})`, revokePersistent),
  ),
  cheatcode("isPersistent(address) returns (bool)", ({ run }, address: Address) =>
    run.cheats.persistent.has(address),
  ),
  // forge keeps cheatcodes from a fork's contracts until this is called. Here all have them.
  cheatcode("allowCheatcodes(address)", () => {}),
  cheatcode("rpcUrl(string) returns (string)", urlOf),
];
