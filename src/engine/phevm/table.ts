import type { Hex } from "../../chain/hex";
import { AbiFunction } from "../abi-function";
import { ARITHMETIC } from "./arithmetic";
import { CALL_READERS } from "./calls";
import type { Cheatcode } from "./cheatcode";
import { CHECKS } from "./checks";
import { CONTEXT } from "./context";
import { ERC20_READERS } from "./erc20";
import { FLOW_READERS } from "./flows";
import { FORKS } from "./forks";
import { LOG_READERS } from "./logs";
import { MAPPINGS } from "./mappings";
import { STATIC_CALLS } from "./static-calls";
import { STORAGE } from "./storage";
import { STORE } from "./store";

const FAMILIES = [
  ARITHMETIC,
  CALL_READERS,
  CHECKS,
  CONTEXT,
  ERC20_READERS,
  FLOW_READERS,
  FORKS,
  LOG_READERS,
  MAPPINGS,
  STATIC_CALLS,
  STORAGE,
  STORE,
];

/** Every function of `ph`, by selector. */
export const CHEATCODES: ReadonlyMap<Hex, Cheatcode & { readonly abi: AbiFunction }> = new Map(
  FAMILIES.flat().map((cheatcode) => {
    const abi = new AbiFunction(cheatcode.signature);
    return [abi.selector, { ...cheatcode, abi }];
  }),
);
