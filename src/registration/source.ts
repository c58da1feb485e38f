import { AbiCoder, type Interface } from "ethers";

import { type Address, type Hex, isHex } from "../chain/hex";
import { CredibleError } from "../errors";
import { allArtifacts, findArtifact } from "../project/artifacts";
import type { AssertionSource } from "../project/options";
import type { Project } from "../project/project";
import { abiOf, briefly } from "./address";
import { resolveValues } from "./values";

/** An assertion contract, ready to deploy. */
export interface Source {
  readonly name: string;
  readonly abi?: Interface;
  /** With the constructor's arguments. */
  readonly creationCode: Hex;
}

interface Compiled {
  readonly name: string;
  readonly abi?: Interface;
  readonly bytecode: string;
}

async function compiled(assertion: AssertionSource, project: Project): Promise<Compiled> {
  if (typeof assertion === "string" && !assertion.startsWith("0x")) {
    return compiled(await findArtifact(project, assertion), project);
  }
  const bytecode = (typeof assertion === "string" ? assertion : assertion.bytecode).toLowerCase();
  const given =
    typeof assertion === "object" && "contractName" in assertion
      ? assertion.contractName
      : undefined;
  if (typeof given === "string") return { name: given, abi: abiOf(assertion), bytecode };
  const known = (await allArtifacts(project)).find(
    (artifact) => artifact.bytecode.length > 2 && bytecode.startsWith(artifact.bytecode),
  );
  return {
    name: known?.contractName ?? "assertion",
    abi: abiOf(assertion) ?? abiOf(known),
    bytecode,
  };
}

async function encodeArguments(
  { name, abi }: Compiled,
  args: readonly unknown[],
  adopter?: Address,
): Promise<Hex> {
  if (abi === undefined) {
    throw new CredibleError(
      "args need the assertion's ABI. Give { abi, bytecode }, or append the encoded arguments to the code.",
    );
  }
  const { inputs } = abi.deploy;
  const shape = `The constructor of ${name} takes (${inputs.map((input) => input.format("full")).join(", ")})`;
  if (args.length !== inputs.length) {
    throw new CredibleError(
      `${shape}, but args has ${args.length} value${args.length === 1 ? "" : "s"}.`,
    );
  }
  try {
    return AbiCoder.defaultAbiCoder().encode(inputs, await resolveValues(inputs, args, adopter));
  } catch (cause) {
    throw new CredibleError(`${shape}, and args does not fit: ${briefly(cause)}`, { cause });
  }
}

/** @param adopter What "$adopter" stands for in `args`. */
export async function resolveSource(
  assertion: AssertionSource,
  args: readonly unknown[] | undefined,
  project: Project,
  adopter?: Address,
): Promise<Source> {
  const contract = await compiled(assertion, project);
  const { name, abi, bytecode } = contract;
  if (bytecode === "0x") {
    throw new CredibleError(
      `${name} has no code: it is abstract or an interface. Register a contract that implements triggers().`,
    );
  }
  if (bytecode.includes("__$")) {
    throw new CredibleError(
      `${name} links to an external library, which cannot exist where assertions are deployed. Make the library's functions internal.`,
    );
  }
  if (!isHex(bytecode))
    throw new CredibleError(
      `The creation code of ${name} must be 0x and an even number of hex digits.`,
    );
  // Bare creation code may carry its arguments already.
  const complete =
    args === undefined && typeof assertion === "string" && assertion.startsWith("0x");
  const encoded = complete ? "0x" : await encodeArguments(contract, args ?? [], adopter);
  return { name, abi, creationCode: bytecode + encoded.slice(2) };
}
