import { type EVMOpts, getActivePrecompiles } from "@ethereumjs/evm";
import { createAddressFromString } from "@ethereumjs/util";

import { toAddress } from "../../chain/hex";
import { isAtLeast, type Rules } from "../../chain/rules";
import { FixedCommon } from "./common";

const ADDRESS = toAddress(0x100n);
const DISCOUNT = 3450n;

/** RIP-7212 is Osaka's P-256 precompile at half the price. */
export function rip7212Precompiles(rules: Rules): EVMOpts["customPrecompiles"] {
  if (!rules.rip7212 || isAtLeast(rules.hardfork, "osaka")) return [];
  const osaka = new FixedCommon({ ...rules, hardfork: "osaka" });
  const verify = getActivePrecompiles(osaka).get(ADDRESS.slice(2))!;
  return [
    {
      address: createAddressFromString(ADDRESS),
      function: async (input) => {
        const result = await verify({ ...input, gasLimit: input.gasLimit + DISCOUNT });
        return { ...result, executionGasUsed: result.executionGasUsed - DISCOUNT };
      },
    },
  ];
}
