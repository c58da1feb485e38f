import { FunctionFragment, type Interface } from "ethers";

import { CredibleError } from "../../errors";
import { functionsOf } from "../../report/decode";
import { show } from "../fields";

export function parseFunction(signature: string): FunctionFragment {
  try {
    return FunctionFragment.from(signature);
  } catch (cause) {
    throw new CredibleError(
      `${show(signature)} is no function signature. Write it like "transfer(address,uint256)".`,
      { cause },
    );
  }
}

/** The function with this signature, or all the overloads of this name. */
export function functionsNamed(fn: string, abi?: Interface): FunctionFragment[] {
  if (!fn.includes("(")) return functionsOf(abi).filter(({ name }) => name === fn);
  const signature = parseFunction(fn).format();
  return functionsOf(abi).filter((known) => known.format() === signature);
}
