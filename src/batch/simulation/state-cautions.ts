import { getAddress } from "ethers";

import type { Frame } from "../../engine/trace/trace";
import { proxySlot } from "../abi/administration";
import { SAFE_ABI } from "../abi/safe";
import type { Step } from "../steps/batch";
import type { Sandbox } from "./sandbox";
import { falseResultOf } from "./step-outcome";

const PROXY_SLOTS = [proxySlot("implementation"), proxySlot("beacon")];
const DELEGATION_PREFIX = "0xef0100";

/** A warning about a step that ran, which only the state or the execution can give. */
export async function cautionAbout(
  { check }: Step,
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
  // The step's own false is a failure. Further in, the caller may have dealt with it.
  const ignored = check || falseResultOf(frame) ? undefined : falseInside(frame);
  return ignored && `in a call to ${getAddress(ignored.target)}, ${falseResultOf(ignored)}.`;
}

function falseInside({ children, error }: Frame): Frame | undefined {
  for (const child of error === undefined ? children : []) {
    const found = falseResultOf(child) ? child : falseInside(child);
    if (found) return found;
  }
  return undefined;
}

async function isProxy(address: string, sandbox: Sandbox): Promise<boolean> {
  for (const slot of PROXY_SLOTS) if ((await sandbox.storage(address, slot)) !== 0n) return true;
  return (await sandbox.read({ to: address, abi: SAFE_ABI, name: "masterCopy" })) !== undefined;
}
