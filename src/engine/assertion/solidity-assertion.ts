import type { Interface } from "ethers";

import { type Hex, toBytes, toHex } from "../../chain/hex";
import { ASSERTION, CALLER, HARDHAT_CONSOLE, PH } from "../addresses";
import { intrinsicGas, runCall } from "../evm/call";
import type { FrameHook } from "../evm/execution";
import { type Ending, endingOf, isOutOfGas } from "../evm/frame-results";
import { usedNearlyAll, OutOfGasTracker } from "../evm/out-of-gas";
import { addressOf } from "../evm/evm-address";
import { functionBySelector } from "../function-lookup";
import { answerPh } from "../phevm/precompile";
import type { Assertion, Binding, RunRequest, RunResult } from "../registration";
import { assertionFailure, errorString } from "../revert-reason";
import type { Deployment } from "./deploy";
import { PCL_TEST_GAS, PRODUCTION_GAS } from "./gas-limits";
import { consoleLine } from "./hardhat-console";
import { RunContext } from "./run-context";

const FITS_PRODUCTION =
  ". `pcl test` would refuse this run, while production allows 3,000,000: " +
  'set credible.target to "ethereum" to judge as production does';

const GAS_LIMIT_DATA = toHex(errorString("Assertion exceeded gas limit"));

function interceptor(run: RunContext): FrameHook {
  return (kind, message, proceed) => {
    if (kind !== "call" && kind !== "staticcall") return proceed();
    const target = addressOf(message.codeAddress);
    if (target === PH) return answerPh(run, message);
    const line = target === HARDHAT_CONSOLE ? consoleLine(message.data) : undefined;
    if (line !== undefined) run.logs.push(line);
    return proceed();
  };
}

/** An assertion contract, run as Phylax's executor runs it. */
export class SolidityAssertion implements Assertion {
  readonly bindings: readonly Binding[];

  constructor(
    readonly name: string,
    /** With the constructor's arguments. */
    readonly creationCode: Hex,
    readonly deployment: Deployment,
    readonly abi?: Interface,
  ) {
    this.bindings = deployment.bindings;
  }

  functionName(selector: Hex): string {
    return functionBySelector(this.abi, selector)?.name ?? selector;
  }

  async run(request: RunRequest): Promise<RunResult> {
    const { gasLimit, gasAllowance } = request.registration;
    const { rules, block } = request.executed;
    // A lower limit is only reported against, since credible-std's reads ask for 500,000 up front.
    const allowance = gasAllowance ?? (gasLimit > PRODUCTION_GAS ? gasLimit : PRODUCTION_GAS);
    const data = toBytes(request.fn);
    const intrinsic = intrinsicGas(data);

    const run = await RunContext.open(request, this.deployment, allowance);
    const { world } = run;
    world.warmForever(CALLER);
    world.warmForever(block.coinbase);
    const tracker = new OutOfGasTracker(interceptor(run));
    const ending = endingOf(
      await runCall(
        {
          from: CALLER,
          to: ASSERTION,
          data,
          gasLimit: allowance - intrinsic,
          gasPrice: block.baseFee,
        },
        rules,
        {
          world,
          block,
          hooks: { frame: tracker.frame, step: request.onStep },
          flatStorageCost: true,
        },
      ),
    );

    const gasUsed = intrinsic + ending.gasUsed;
    const ranOut =
      isOutOfGas(ending) ||
      (tracker.ranOut && (gasUsed > gasLimit || usedNearlyAll(gasUsed, allowance)));
    const { outcome, reason, revertData } = this.outcomeOf(ending, ranOut, gasUsed, request);
    const { logs, stored } = run;
    return { outcome, reason, revertData, gasUsed, logs, stored, warnings: [...run.warnings] };
  }

  /** A revert keeps its own reason, however much gas it took to reach. */
  private outcomeOf(
    ending: Ending,
    ranOut: boolean,
    gasUsed: bigint,
    { registration: { gasLimit, gasAllowance }, executed }: RunRequest,
  ): Pick<RunResult, "outcome" | "reason" | "revertData"> {
    if (ranOut || (ending.error === undefined && gasUsed > gasLimit)) {
      const spent = ranOut ? `ran out at ${gasUsed}` : `used ${gasUsed}`;
      const fitsProduction =
        !ranOut &&
        gasLimit === PCL_TEST_GAS &&
        gasUsed <= PRODUCTION_GAS &&
        gasAllowance === undefined;
      const reason =
        `Assertion exceeded gas limit: ${spent} gas, and the limit is ${gasLimit}` +
        (fitsProduction ? FITS_PRODUCTION : "");
      return { outcome: "out-of-gas", reason, revertData: GAS_LIMIT_DATA };
    }
    if (ending.error === undefined) return { outcome: "passed" };
    return {
      outcome: "failed",
      reason: assertionFailure(ending, executed.rules, this.abi),
      revertData: toHex(ending.output),
    };
  }
}
