import { AbiCoder, id, Interface, keccak256 } from "ethers";

import type { Call } from "../abi/calldata";
import { readString } from "../input/values";
import * as envelope from "./envelope";
import type { Format } from "./format";

const GOVERNOR = new Interface([
  "function propose(address[], uint256[], bytes[], string)",
  "function queue(address[], uint256[], bytes[], bytes32)",
  "function execute(address[], uint256[], bytes[], bytes32)",
]);

/** The arguments of an OpenZeppelin Governor's `propose`. */
export const governor: Format = {
  title: "Governor proposal",
  markers: ["calldatas"],
  read({ file, root }) {
    const calls = envelope.readColumns(root, "calldatas");
    const common = envelope.readEnvelope("governor", root, calls);
    const description = readString(root.require("description"));
    const derived = derive(calls, description);
    const own = ["targets", "values", "calldatas", "description", ...Object.keys(derived)];
    envelope.requireDerived(root.allow([...envelope.ENVELOPE, ...own]), derived);
    const facts = { "Proposal id": derived.proposalId };
    return { source: file, ...common, description, facts, warnings: [] };
  },
  writer: {
    options: ["description"],
    async write(batch, destination, options) {
      const given = options.get("description");
      const description = given ? readString(given) : (batch.description ?? batch.name ?? "");
      const [targets, values, calldatas] = envelope.toColumns(batch.steps);
      return {
        ...envelope.writeEnvelope("governor", batch, destination),
        ...{ targets, values, calldatas, description },
        ...derive(batch.steps, description),
      };
    },
  },
};

type Derived = "descriptionHash" | "proposalId" | `${"propose" | "queue" | "execute"}Calldata`;

function derive(calls: readonly Call[], description: string): Record<Derived, string> {
  const columns = envelope.toColumns(calls);
  const descriptionHash = id(description);
  const proposal = [...columns, descriptionHash];
  const types = ["address[]", "uint256[]", "bytes[]", "bytes32"];
  return {
    descriptionHash,
    proposalId: String(BigInt(keccak256(AbiCoder.defaultAbiCoder().encode(types, proposal)))),
    proposeCalldata: GOVERNOR.encodeFunctionData("propose", [...columns, description]),
    queueCalldata: GOVERNOR.encodeFunctionData("queue", proposal),
    executeCalldata: GOVERNOR.encodeFunctionData("execute", proposal),
  };
}
