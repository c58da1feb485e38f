/** A Safe reverts with a bare code. */
const MEANINGS: Readonly<Record<string, string>> = {
  GS000: "the call that was to set up the Safe's modules failed",
  GS001: "the Safe has no threshold, so it was never set up",
  GS002: "the address that was to set up the Safe's modules has no code",
  GS010: "the transaction has too little gas for its safeTxGas",
  GS011: "the Safe could not pay the gas refund in its coin",
  GS012: "the Safe could not pay the gas refund in the gas token",
  GS013: "the Safe's call failed",
  GS020: "there are fewer signatures than the threshold",
  GS021: "a contract's signature points into the fixed part of the signatures",
  GS022: "a contract's signature has its length past the end of the signatures",
  GS023: "a contract's signature runs past the end of the signatures",
  GS024: "an owner that is a contract rejects its signature",
  GS025: "an owner has not approved this hash",
  GS026: "a signer is no owner, is out of ascending order, or signed another transaction or nonce",
  GS027: "the data given for a contract's signature does not have the signed hash",
  GS030: "only an owner can approve a hash",
  GS031: "only the Safe itself can call this function",
  GS100: "the Safe's modules are already set up",
  GS101: "this address cannot be a module",
  GS102: "this module is already enabled",
  GS103: "the module given as the previous one does not come before this one in the list",
  GS104: "the caller is not an enabled module",
  GS105: "the list of modules cannot start at this address",
  GS106: "a page of modules cannot have the size 0",
  GS200: "the Safe's owners are already set up",
  GS201: "the threshold would be above the number of owners",
  GS202: "the threshold must be at least 1",
  GS203: "this address cannot be an owner",
  GS204: "this address is already an owner",
  GS205: "the owner given as the previous one does not come before this one in the list",
  GS300: "this contract does not declare the interface of a guard",
  GS301: "this contract does not declare the interface of a module guard",
  GS400: "the Safe cannot be its own fallback handler",
};

/** A revert reason, with its meaning if it is one of a Safe's codes. */
export function explainSafeCode(reason: string): string {
  return Object.hasOwn(MEANINGS, reason) ? `${reason} (${MEANINGS[reason]})` : reason;
}
