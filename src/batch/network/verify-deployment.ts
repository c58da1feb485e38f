import { MaxUint256 } from "ethers";

import { CredibleError } from "../../errors";
import type { Step } from "../steps/batch";
import { dispatches } from "../abi/calldata";
import compiled from "../contracts/compiled.json";
import type { CallResult } from "./node-call";
import { ASSERTIONS_ABI, checkFunctionOf } from "../checks/check";
import { CREDIBLE_ASSERTIONS, isKnownDeployment, whyLacking } from "../checks/deployments";

export const ASSERTIONS_CODE = compiled.Assertions.deployedBytecode;

const MUST_FAIL = ASSERTIONS_ABI.encodeFunctionData("assertEqChainId(uint256)", [MaxUint256]);
const FAILURE = ASSERTIONS_ABI.getError("AssertionFailedUint")?.selector ?? "";

/** Each address that a batch relies on to check something, with the steps that call it. */
export function deploymentsOf(steps: readonly Step[]): Map<string, Step[]> {
  const deployments = new Map<string, Step[]>();
  for (const step of steps) {
    if (!isKnownDeployment(step.to) && !checkFunctionOf(step.data)) continue;
    const lack = whyLacking(step.to, checkFunctionOf(step.data)?.name ?? "");
    if (lack) throw new CredibleError(`${step.origin}: ${lack}`);
    if (!deployments.has(step.to)) deployments.set(step.to, []);
    deployments.get(step.to)?.push(step);
  }
  return deployments;
}

export interface Deployment {
  readonly address: string;
  readonly code: string;
  /** Such as "chain 1". */
  readonly place: string;
  call(data: string): Promise<CallResult>;
}

/** Refuses an address at which these steps would not really be checked. */
export async function verifyDeployment(
  deployment: Deployment,
  steps: readonly Step[],
): Promise<void> {
  const { address, code, place } = deployment;
  if (code === ASSERTIONS_CODE) return;
  if (code === "0x") {
    const deploy = 'Run "npx hardhat batch deploy" on that network';
    throw new CredibleError(
      `The Assertions address ${address} has no code on ${place}, so every check would pass. ` +
        (address === CREDIBLE_ASSERTIONS ? deploy : `${deploy} and use "assertions: credible"`) +
        ", or choose another with --network.",
    );
  }
  // Code is not enough: any contract with a permissive fallback would pass every check too.
  const probe = await deployment.call(MUST_FAIL);
  if (probe.success || !probe.data.startsWith(FAILURE)) {
    throw new CredibleError(
      `The contract at ${address} on ${place} is not an Assertions contract: it does not reject ` +
        "a false check as one does. Correct the address.",
    );
  }
  for (const { origin, data } of steps) {
    const fragment = checkFunctionOf(data);
    if (fragment && !dispatches(code, fragment.selector)) {
      throw new CredibleError(
        `${origin}: the contract at ${address} has no ${fragment.name}. ` +
          'Use another comparison, or "assertions: credible".',
      );
    }
  }
}
