import { getAddress, type Interface } from "ethers";

import type { BlockEnv } from "../../chain/block";
import { type Address, type Hex, NO_BYTES, toBytes, toWord, ZERO_ADDRESS } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Rules } from "../../chain/rules";
import { EMPTY_ACCOUNT, EMPTY_STATE, type StateReader } from "../../chain/state";
import { LAST_PRECOMPILE } from "../../chain/system-accounts";
import { freeTransaction } from "../../chain/transaction";
import { CredibleError } from "../../errors";
import { AbiFunction } from "../abi-function";
import {
  ASSERTION,
  CALLER,
  HARDHAT_CONSOLE,
  PH,
  SPEC_RECORDER,
  TRIGGER_RECORDER,
} from "../addresses";
import type { FrameHook } from "../evm/execution";
import { returned, reverted } from "../evm/frame-results";
import { InvalidTransactionError } from "../evm/transact";
import { addressOf } from "../evm/evm-address";
import type { Binding } from "../registration";
import { assertionFailure, errorString } from "../revert-reason";
import { selectorOf } from "../trace/call-records";
import { execute } from "../trace/execute";
import type { Frame, Trace } from "../trace/trace";
import { readBinding } from "../triggers/recorder";
import { type Spec, SPECS } from "./spec";

/** An assertion contract as its constructor and `triggers()` left it. */
export interface Deployment {
  /** Holds the assertion's account, and those of `helpers`. */
  readonly state: StateReader;
  /** The contracts that the constructor created. */
  readonly helpers: ReadonlySet<Address>;
  /** Absent when the constructor registered none. */
  readonly spec?: Spec;
  readonly bindings: readonly Binding[];
  readonly runtimeSize: number;
  /** What went through, but surely not as its author meant. */
  readonly warnings: readonly string[];
}

/** Phylax would refuse to register the assertion. */
export class DeploymentError extends CredibleError {}

export class NoTriggersError extends DeploymentError {}

const GAS = 2n ** 24n;
const TRIGGERS_CALL = toBytes("0x7bbb19dc");
const REGISTER_SPEC = new AbiFunction("registerAssertionSpec(uint8)");

const BLOCK: BlockEnv = {
  number: 0n,
  timestamp: 1n,
  coinbase: ZERO_ADDRESS,
  gasLimit: 2n ** 64n - 1n,
  baseFee: 0n,
  excessBlobGas: 0n,
  prevRandao: async () => 0n,
  hashOf: async () => toWord(0n),
};

const EXPECTED = new Set([CALLER, ZERO_ADDRESS, SPEC_RECORDER, TRIGGER_RECORDER, HARDHAT_CONSOLE]);

/** Answers the calls to one address with nothing, or reverts with the text that `answer` gives. */
function recorderAt(
  address: Address,
  answer: (calldata: Uint8Array) => string | undefined,
): FrameHook {
  return async (kind, message, proceed) => {
    const isCall = kind === "call" || kind === "staticcall";
    if (!isCall || addressOf(message.codeAddress) !== address) return proceed();
    const refusal = answer(message.data);
    return refusal === undefined ? returned(message, NO_BYTES) : reverted(errorString(refusal));
  };
}

interface Phase {
  readonly trace: Trace;
  readonly rules: Rules;
  /** The empty accounts that the code looked at, expecting to find the chain. */
  readonly missed: readonly Address[];
}

async function runPhase(
  fields: Parameters<typeof freeTransaction>[0],
  rules: Rules,
  base: StateReader,
  recorder: FrameHook,
): Promise<Phase> {
  const empty = new Set<Address>();
  const state: StateReader = {
    async account(address) {
      const account = await base.account(address);
      if (account === EMPTY_ACCOUNT) empty.add(address);
      return account;
    },
    storage: (address, slot) => base.storage(address, slot),
  };
  const trace = await execute(freeTransaction(fields), { rules, block: BLOCK, state }, recorder);
  const created = new Set([ASSERTION, ...createdBy(trace.root)]);
  const missed = [...empty].filter(
    (address) =>
      address !== rules.coverageProbe &&
      !EXPECTED.has(address) &&
      !created.has(address) &&
      BigInt(address) > LAST_PRECOMPILE,
  );
  return { trace, rules, missed };
}

/** The contracts created beneath a frame, by way of the frames that `counts` accepts. */
function createdBy({ children }: Frame, counts: (frame: Frame) => boolean = () => true): Address[] {
  return children
    .filter(counts)
    .flatMap((frame) => [
      ...(frame.kind === "create" ? [frame.target] : []),
      ...createdBy(frame, counts),
    ]);
}

function emptyChainNote(phase: string, missed: readonly Address[]): string | undefined {
  const foreign = missed.filter((address) => address !== PH).map((address) => getAddress(address));
  if (foreign.length === 0) return undefined;
  return (
    `${phase} reads the chain (${foreign.join(", ")}), but it runs on an empty state. ` +
    "Pass such values as constructor arguments, or read them in the assertion function."
  );
}

function failure(
  headline: string,
  phase: string,
  { trace, missed, rules }: Phase,
  abi?: Interface,
): DeploymentError {
  const phNote =
    `${phase} cannot use ph: it answers only while an assertion function runs, ` +
    "and the adopter is not known before then.";
  const note = emptyChainNote(phase, missed) ?? (missed.includes(PH) ? phNote : "");
  return new DeploymentError(
    `${headline}: ${assertionFailure(trace.root, rules, abi)}. ${note}`.trim(),
  );
}

async function construct(
  creationCode: Hex,
  rules: Rules,
  abi?: Interface,
): Promise<Phase & { spec?: Spec }> {
  let spec: Spec | undefined;
  const recorder = recorderAt(SPEC_RECORDER, (calldata) => {
    if (spec !== undefined) return "Assertion Spec already set";
    if (selectorOf(calldata) !== REGISTER_SPEC.selector) return "Fn selector not found";
    spec = SPECS[Number(REGISTER_SPEC.decodeArguments(calldata)?.[0])];
    return spec === undefined ? "Failed to decode call inputs" : undefined;
  });
  const creation = { from: CALLER, nonce: 0n, data: toBytes(creationCode), gasLimit: GAS };
  const phase = await runPhase(creation, rules, EMPTY_STATE, recorder).catch((error: unknown) => {
    if (!(error instanceof InvalidTransactionError)) throw error;
    throw new DeploymentError(`Error with assertion contract deployment: ${error.reason}`);
  });
  if (phase.trace.success) return { ...phase, spec };
  throw failure("Assertion contract deployment failed", "The constructor", phase, abi);
}

async function collectBindings(
  state: StateReader,
  gasLimit: bigint,
  rules: Rules,
  abi?: Interface,
): Promise<Phase & { bindings: Binding[] }> {
  const bindings = new Map<string, Binding>();
  const recorder = recorderAt(TRIGGER_RECORDER, (calldata) => {
    const binding = readBinding(calldata);
    if (typeof binding === "string") return binding;
    bindings.set(JSON.stringify([binding.fn, Object.values(binding.trigger).map(String)]), binding);
    return undefined;
  });
  const account = { ...EMPTY_ACCOUNT, code: Uint8Array.of(0x45) };
  const withRecorder = new Overlay(state).apply([
    { kind: "account", address: TRIGGER_RECORDER, account },
  ]);
  const call = { from: CALLER, to: ASSERTION, nonce: 1n, data: TRIGGERS_CALL, gasLimit };
  const phase = await runPhase(call, rules, withRecorder, recorder).catch((error: unknown) => {
    if (!(error instanceof InvalidTransactionError)) throw error;
    throw new DeploymentError("Failed to call triggers function: the constructor left it no gas.");
  });
  if (!phase.trace.success)
    throw failure("Failed to call triggers function", "triggers()", phase, abi);
  if (bindings.size === 0) {
    throw new NoTriggersError(
      "No triggers recorded in assertion contract. Register at least one in triggers(), " +
        "for example registerCallTrigger(this.myAssertion.selector).",
    );
  }
  return { ...phase, bindings: [...bindings.values()] };
}

/**
 * Runs the constructor and `triggers()` as Phylax does, on an empty state and under the usual size
 * limits. The ABI only decodes custom errors.
 */
export async function deployAssertion(
  creationCode: Hex,
  chain: Rules,
  abi?: Interface,
): Promise<Deployment> {
  const rules = { ...chain, unlimitedCodeSize: false };
  const { trace, missed, spec } = await construct(creationCode, rules, abi);
  const state = new Overlay(EMPTY_STATE).apply(trace.journal);
  const triggers = await collectBindings(state, GAS - trace.gasUsed, rules, abi);
  const notes = [
    emptyChainNote("The constructor", missed),
    emptyChainNote("triggers()", triggers.missed),
  ];
  return {
    state,
    helpers: new Set(createdBy(trace.root, ({ error }) => error === undefined)),
    spec,
    bindings: triggers.bindings,
    runtimeSize: trace.root.output.length,
    warnings: notes.filter((note) => note !== undefined),
  };
}
