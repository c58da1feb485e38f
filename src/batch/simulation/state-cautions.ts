import { id, ZeroHash } from "ethers";

import { toHex } from "../../chain/hex";
import type { Frame } from "../../engine/trace/trace";
import type { Step } from "../steps/batch";
import { selectorOf } from "../abi/calldata";
import { TOKEN_ABI } from "../abi/tokens";
import { SAFE_ABI } from "../abi/safe";
import type { Sandbox } from "./sandbox";

const PROXY_SLOTS = ["implementation", "beacon"].map(
  (name) => BigInt(id(`eip1967.proxy.${name}`)) - 1n,
);
const DELEGATION_PREFIX = "0xef0100";
const TOKEN_CALLS = ["transfer", "transferFrom", "approve"].map(
  (name) => TOKEN_ABI.getFunction(name)?.selector,
);

/** A warning about a step that ran, which only the state or the execution can give. */
export async function cautionAbout(
  { check, data }: Step,
  frame: Frame,
  sandbox: Sandbox,
): Promise<string | undefined> {
  const { subject, target = "", expected } = check ?? {};
  if (
    subject === "Code" &&
    expected &&
    (await sandbox.code(target)).startsWith(DELEGATION_PREFIX)
  ) {
    return `the code of ${target} is an EIP-7702 delegation: a private key controls the account.`;
  }
  if (subject === "CodeHash" && (await isProxy(target, sandbox))) {
    return `${target} is a proxy, whose code hash stays the same when it is upgraded.`;
  }
  if (TOKEN_CALLS.includes(selectorOf(data)) && toHex(frame.output) === ZeroHash) {
    return "the token returned false, which does not revert the batch. Check the balance after it.";
  }
  return undefined;
}

async function isProxy(address: string, sandbox: Sandbox): Promise<boolean> {
  for (const slot of PROXY_SLOTS) if ((await sandbox.storage(address, slot)) !== 0n) return true;
  return (await sandbox.read({ to: address, abi: SAFE_ABI, name: "masterCopy" })) !== undefined;
}
