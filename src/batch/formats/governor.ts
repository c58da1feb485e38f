import { AbiCoder, id, keccak256 } from "ethers";

import { BRAVO_ABI, bravoCalldata, GOVERNOR_ABI } from "../abi/governor";
import type { Field } from "../input/field";
import { quote } from "../input/quote";
import { readSignature } from "../input/signature";
import { readString } from "../input/values";
import type { Step } from "../steps/batch";
import * as envelope from "./envelope";
import type { Format } from "./format";
import type { PlacedCall } from "./labels";

/** The arguments of `propose`: an OpenZeppelin Governor's or, with `signatures`, Governor Bravo's. */
export const governor: Format = {
  title: "Governor proposal",
  markers: ["calldatas"],
  read({ file, root }) {
    const columns = envelope.readColumns(root, "calldatas");
    const signatures = root.get("signatures") && envelope.readColumn(root, "signatures");
    const calls = signatures?.map((field, at) => withSelector(columns[at] as PlacedCall, field));
    const common = envelope.readEnvelope("governor", root, calls ?? columns);
    const description = readString(root.require("description"));
    const { stated, derived } = proposalOf(common.steps, description);
    root.allow([...envelope.ENVELOPE, ...Object.keys(stated), ...Object.keys(derived)]);
    envelope.requireDerived(root, derived);
    // Bravo numbers its proposals as they come.
    const facts = derived.proposalId ? { "Proposal id": derived.proposalId } : undefined;
    return { source: file, ...common, description, facts, warnings: [] };
  },
  writer: {
    options: ["description"],
    keeps: ["description"],
    async write(batch, destination, options) {
      const given = options.get("description");
      const description = given ? readString(given) : (batch.description ?? batch.name ?? "");
      const { stated, derived } = proposalOf(batch.steps, description);
      return { ...envelope.writeEnvelope("governor", batch, destination), ...stated, ...derived };
    },
  },
};

function withSelector(call: PlacedCall, signature: Field): PlacedCall {
  const bravoSignature = readString(signature);
  const fragment = bravoSignature === "" ? undefined : readSignature(signature);
  if (fragment && fragment.format() !== bravoSignature) {
    signature.fail(
      "Governor Bravo hashes this text as it is, and so would call another selector. " +
        `Write ${quote(fragment.format())}.`,
    );
  }
  return { ...call, data: bravoCalldata(bravoSignature, call.data), fragment, bravoSignature };
}

interface Proposal {
  readonly stated: object;
  readonly derived: Readonly<Record<string, string>>;
}

function proposalOf(steps: readonly Step[], description: string): Proposal {
  const columns = envelope.toColumns(steps);
  const [targets, values, calldatas] = columns;
  if (steps.some(({ bravoSignature }) => bravoSignature !== undefined)) {
    const signatures = steps.map(({ bravoSignature = "" }) => bravoSignature);
    const bare = calldatas.map((data, at) => (signatures[at] ? `0x${data.slice(10)}` : data));
    const stated = { targets, values, signatures, calldatas: bare, description };
    const proposeCalldata = BRAVO_ABI.encodeFunctionData("propose", Object.values(stated));
    return { stated, derived: { proposeCalldata } };
  }

  const descriptionHash = id(description);
  const proposal = [...columns, descriptionHash];
  const types = ["address[]", "uint256[]", "bytes[]", "bytes32"];
  return {
    stated: { targets, values, calldatas, description },
    derived: {
      descriptionHash,
      proposalId: String(BigInt(keccak256(AbiCoder.defaultAbiCoder().encode(types, proposal)))),
      proposeCalldata: GOVERNOR_ABI.encodeFunctionData("propose", [...columns, description]),
      queueCalldata: GOVERNOR_ABI.encodeFunctionData("queue", proposal),
      executeCalldata: GOVERNOR_ABI.encodeFunctionData("execute", proposal),
    },
  };
}
