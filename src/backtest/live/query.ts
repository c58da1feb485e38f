import { resolveAddress } from "../../registration/address";
import { ADDRESS } from "../../registration/check-options";
import { checkFields, wholeNumber } from "../../registration/fields";
import type { LiveOptions } from "../types";
import type { OracleQuery } from "./oracle";

export const BLOCK_NUMBER = wholeNumber(0n, BigInt(Number.MAX_SAFE_INTEGER));

export async function queryOf(name: string, options: LiveOptions): Promise<OracleQuery> {
  checkFields(name, options, {
    adopter: { ...ADDRESS, required: true },
    oracle: ADDRESS,
    fromBlock: BLOCK_NUMBER,
  });
  const { adopter, oracle, fromBlock = 0 } = options;
  return {
    adopter: await resolveAddress("The adopter", adopter),
    oracle: oracle && (await resolveAddress("The oracle", oracle)),
    fromBlock: Number(fromBlock),
  };
}
