import type { Interface } from "ethers";

import type { Registration } from "../../engine/registration";
import { PropertyAssertion } from "../../registration/property/property-assertion";
import type { WireProperty } from "./wire";

function jsonOf(abi: Interface): unknown[] {
  return JSON.parse(abi.formatJson()) as unknown[];
}

/** A property with its text and ABIs, since the other process may have other files. */
export function propertyToWire({ assertion }: Registration): WireProperty | undefined {
  if (!(assertion instanceof PropertyAssertion)) return undefined;
  const { source, contracts } = assertion.program;
  const [adopter, ...bound] = contracts;
  return {
    property: { file: source.file, text: source.text },
    adopterAbi: jsonOf(adopter!.abi),
    bind: Object.fromEntries(
      bound.map(({ name, address, abi }) => [name, { address: address!, abi: jsonOf(abi) }]),
    ),
  };
}
