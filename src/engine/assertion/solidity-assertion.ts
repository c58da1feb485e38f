import type { Interface } from "ethers";

import { type Hex, toBytes, toHex } from "../../chain/hex";
import { ASSERTION, CALLER, HARDHAT_CONSOLE, PH } from "../addresses";
import { runCall } from "../evm/call";
import type { FrameHook } from "../evm/execution";
import { type Ending, endingOf, isOutOfGas } from "../evm/frame-results";
import { addressOf } from "../evm/world-adapters";
import { functionBySelector } from "../function-lookup";
import { answerPh } from "../phevm/precompile";
import type { Assertion, Binding, RunRequest, RunResult } from "../registration";
import { errorString, failureReason } from "../revert-reason";
import type { Deployment } from "./deploy";
import { consoleLine } from "./hardhat-console";
import { RunContext } from "./run-context";

/**
 * The gas that Phylax's operators give a run. The lower limit that we report against cannot be the
 * real one: credible-std's reads ask for 500,000 up front.
 */
const OPERATOR_GAS = 3_000_000n;

const GAS_LIMIT_DATA = toHex(errorString("Assertion exceeded gas limit"));

function intrinsicGas(data: Uint8Array): bigint {
  return data.reduce((gas, byte) => gas + (byte === 0 ? 4n : 16n), 21_000n);
}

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
    const allowance = gasAllowance ?? (gasLimit > OPERATOR_GAS ? gasLimit : OPERATOR_GAS);
    const data = toBytes(request.fn);
    const intrinsic = intrinsicGas(data);

    const run = await RunContext.open(request, this.deployment, allowance);
    const { world } = run;
    world.warmForever(CALLER);
    world.warmForever(block.coinbase);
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
          hooks: { frame: interceptor(run), step: request.onStep },
          flatStorageCost: true,
        },
      ),
    );

    const gasUsed = intrinsic + ending.gasUsed;
    const { logs, stored } = run;
    return {
      ...this.outcomeOf(ending, gasUsed, gasLimit),
      gasUsed,
      logs,
      stored,
      warnings: [...run.warnings],
    };
  }

  /** A revert keeps its own reason, however much gas it took to reach. */
  private outcomeOf(
    ending: Ending,
    gasUsed: bigint,
    gasLimit: bigint,
  ): Pick<RunResult, "outcome" | "reason" | "revertData"> {
    if (isOutOfGas(ending) || (ending.error === undefined && gasUsed > gasLimit)) {
      const spent = isOutOfGas(ending) ? `ran out at ${gasUsed}` : `used ${gasUsed}`;
      const reason = `Assertion exceeded gas limit: ${spent} gas, and the limit is ${gasLimit}`;
      return { outcome: "out-of-gas", reason, revertData: GAS_LIMIT_DATA };
    }
    if (ending.error === undefined) return { outcome: "passed" };
    return {
      outcome: "failed",
      reason: failureReason(ending, this.abi),
      revertData: toHex(ending.output),
    };
  }
}
