import {
  accessListify,
  authorizationify,
  type AccessListish,
  type AuthorizationLike,
  getBigInt,
} from "ethers";

import { toQuantity } from "../chain/hex";
import type { Authorization } from "../chain/transaction";
import type { SendFields } from "../enforcer/host-setup";
import { CredibleError } from "../errors";
import { didYouMean } from "../project/syntax";
import { resolveAddress } from "../registration/address";
import { checkField, isRecord, show } from "../registration/fields";
import type { SimulatedTransaction } from "./types";
import { CALL_FIELDS, namesCall, withCalldata } from "./viem-request";

const QUANTITIES = [
  "value",
  "nonce",
  "gas",
  "gasPrice",
  "maxFeePerGas",
  "maxPriorityFeePerGas",
  "maxFeePerBlobGas",
  "chainId",
];
const PASSED_ON = ["data", "input", "blobVersionedHashes"];
const READ = [
  ...QUANTITIES,
  ...PASSED_ON,
  ...["from", "account", "to", "gasLimit", "accessList", "authorizationList"],
];
/** Clients add these, and the other fields imply them. */
const IMPLIED = ["type", "chain", "hash", "signature"];

function quantity(name: string, given: unknown): string {
  const isBigNumber = isRecord(given) && typeof given.toBigInt === "function";
  const value = isBigNumber ? (given as { toBigInt(): bigint }).toBigInt() : given;
  try {
    if (getBigInt(value as bigint) >= 0n) return toQuantity(getBigInt(value as bigint));
  } catch {
    // Reported below.
  }
  throw new CredibleError(`The transaction's ${name} must be a whole number, not ${show(value)}.`);
}

/** ethers nests an authorization's signature; viem and JSON-RPC do not. */
function authorizationOf(given: Record<string, unknown>): Authorization {
  const flat = isRecord(given.signature)
    ? authorizationify(given as unknown as AuthorizationLike).signature
    : given;
  const field = (name: string, value: unknown): string => quantity(`authorization ${name}`, value);
  return {
    address: String(given.address),
    chainId: field("chainId", given.chainId ?? 0),
    nonce: field("nonce", given.nonce ?? 0),
    yParity: field("yParity", flat.yParity),
    r: field("r", flat.r),
    s: field("s", flat.s),
  };
}

/** The verdict may be that of another transaction than the one that was meant. */
export function unreadFieldWarnings(request: SimulatedTransaction): string[] {
  const known = [...READ, ...IMPLIED, ...(namesCall(request) ? CALL_FIELDS : [])];
  return Object.entries(request)
    .filter(([key, value]) => value !== undefined && value !== null && !known.includes(key))
    .map(
      ([key]) => `simulate ignored the transaction's field ${show(key)}.${didYouMean(key, known)}`,
    );
}

/** A transaction in any client's spelling, as `eth_sendTransaction` takes it. */
export async function sendFieldsOf(request: SimulatedTransaction): Promise<SendFields> {
  checkField("The transaction", request, {
    expected: "an object such as { from, to, data }, or a signed transaction",
    accepts: (value) => isRecord(value) && !(value instanceof Promise),
  });
  const transaction = await withCalldata(request);
  const { from = transaction.account, to, gasLimit, accessList, authorizationList } = transaction;
  // By name, since a spread would miss the getters of ethers' Transaction.
  const given = Object.fromEntries<unknown>(
    READ.map((key) => [key, Reflect.get(transaction, key)]),
  );
  given.gas ??= gasLimit;
  const present = (key: string): boolean => given[key] !== undefined && given[key] !== null;
  return {
    ...Object.fromEntries(
      QUANTITIES.filter(present).map((key) => [key, quantity(key, given[key])]),
    ),
    ...Object.fromEntries(PASSED_ON.filter(present).map((key) => [key, given[key]])),
    from: from ? await resolveAddress("The transaction's from", from) : undefined,
    to: to ? await resolveAddress("The transaction's to", to) : undefined,
    accessList: accessList ? accessListify(accessList as AccessListish) : undefined,
    authorizationList: Array.isArray(authorizationList)
      ? authorizationList.map(authorizationOf)
      : undefined,
  };
}
