import { LRUCache } from "lru-cache";

import type { Address, Hex } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import type { Transaction } from "../../chain/transaction";
import { DeploymentError } from "../../engine/assertion/deploy";
import type { SolidityAssertion } from "../../engine/assertion/solidity-assertion";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { judge, type Judgement } from "../../engine/judge";
import type { Registration } from "../../engine/registration";
import { assertionWarnings, buildAssertion } from "../../registration/solidity";
import { TestAbort } from "./errors";
import type { TestRun } from "./test-run";

/** The most gas that pcl gives a simulated transaction, and what it gives an assertion. */
export const PCL_GAS = 2n ** 24n;

/** A call of a test, and the assertion that is to judge it. */
export interface CallToJudge {
  readonly call: Pick<Transaction, "from" | "to" | "value" | "data" | "gasLimit">;
  readonly adopter: Address;
  readonly createData: Hex;
  /** Absent for all of the assertion's functions. */
  readonly selector?: Hex;
  readonly gasLimit: bigint;
  readonly gasAllowance?: bigint;
  readonly anomalyLevels?: ReadonlyMap<Address, number>;
}

interface Built {
  readonly assertion: SolidityAssertion;
  readonly warnings: readonly string[];
}

/** pcl builds the assertion for every call. It does so on an empty state, so the result can be cached. */
const built = new LRUCache<string, Built>({ max: 64 });

async function assertionOf(run: TestRun, creationCode: Hex, rules: Rules): Promise<Built> {
  const key = [rules.chainId, rules.hardfork, creationCode].join();
  const known = built.get(key);
  if (known) return known;
  const contract = run.context.catalog.identifyCreation(creationCode);
  const name = contract?.name ?? "Assertion";
  try {
    const assertion = await buildAssertion({ name, creationCode, abi: contract?.abi }, rules);
    const entry = { assertion, warnings: assertionWarnings(assertion) };
    built.set(key, entry);
    return entry;
  } catch (error) {
    if (!(error instanceof DeploymentError)) throw error;
    throw new TestAbort("failed", `Failed to create assertion state: ${error.message}`);
  }
}

/**
 * Judges a call as a transaction of its own, on a copy of the run's state and with an empty
 * memory. If the call cannot be judged, it returns pcl's error message.
 */
export async function judgeCall(run: TestRun, request: CallToJudge): Promise<Judgement | string> {
  const { call, adopter, createData, selector, gasLimit, gasAllowance, anomalyLevels } = request;
  if (createData === "0x") return "Assertion bytecode is empty";
  const executionEnv = run.executionEnv();
  const { assertion, warnings } = await assertionOf(run, createData, executionEnv.rules);
  const registration: Registration = {
    // An id only keys the memory, which starts empty for each call and is not kept.
    id: "solidity-test",
    adopter,
    assertion,
    bindings: assertion.bindings.filter(({ fn }) => selector === undefined || fn === selector),
    label: assertion.name,
    gasLimit,
    gasAllowance,
  };
  const { gasPrice } = run.cheats.environment;
  const transaction: Transaction = {
    ...call,
    type: 0,
    nonce: (await executionEnv.state.account(call.from)).nonce,
    gasLimit: call.gasLimit < PCL_GAS ? call.gasLimit : PCL_GAS,
    maxFeePerGas: gasPrice,
    maxPriorityFeePerGas: gasPrice,
  };
  const { strict } = run.context.config;
  try {
    const assertionSet = {
      registrations: [registration],
      memory: new Map(),
      strict,
      anomalyLevels,
    };
    const judgement = await judge(transaction, executionEnv, assertionSet);
    for (const warning of warnings) run.warnings.add(warning);
    for (const warning of judgement.runs.flatMap((each) => each.warnings)) {
      run.warnings.add(`${assertion.name} ${warning}`);
    }
    return (run.calls.current.judgement = judgement);
  } catch (error) {
    if (!(error instanceof InvalidTransactionError)) throw error;
    if (gasPrice < executionEnv.block.baseFee && run.cheats.activeFork !== undefined) {
      run.warnings.add(
        "A judged call must pay the fork's base fee. Call vm.fee(0) after selecting the fork, " +
          "or vm.txGasPrice(block.basefee) and fund the sender.",
      );
    }
    return `Assertion Executor Error: ForkTxExecutionError: ${error.reason}`;
  }
}

/** Records what the assertion logged and cost. Of several runs, the most expensive counts. */
export function logCosts(run: TestRun, { runs, trace }: Judgement): void {
  const gas = runs.reduce((most, { gasUsed }) => (gasUsed > most ? gasUsed : most), 0n);
  run.assertionGas.push(gas);
  if (trace.transaction.to === undefined) return;
  const messages = runs.flatMap(({ logs }) => logs);
  if (messages.length > 0) run.logs.push("Assertion function logs: ", ...messages);
  run.logs.push(`Transaction gas cost: ${trace.gasUsed}\n  Assertion gas cost: ${gas}`);
}
