// How the `credible_*` methods carry our data: as JSON, with gas as JSON-RPC quantities.
import { type Hex, toQuantity } from "../../chain/hex";
import type { Verdict, VerdictRun } from "../../engine/verdict";
import type { DeployedContract } from "../../project/options";
import type { RegistrationInfo } from "../controller";

/** Raised when the methods change in a way that an older client would misread. */
export const PROTOCOL = 1;

export interface WireStatus {
  readonly protocol: number;
  /** Differs each time that a node is started. */
  readonly instance: string;
  readonly mode: string;
  readonly strict: boolean;
  /** The id of the newest verdict. */
  readonly verdicts: number;
  /** The id of the newest instance that a registration with `every` has found. */
  readonly instances?: number;
}

export type WireVerdict = Omit<Verdict, "runs"> & {
  readonly id: number;
  readonly runs: (Omit<VerdictRun, "gasUsed" | "gasLimit"> & { gasUsed: Hex; gasLimit: Hex })[];
};

export type WireInfo = Omit<RegistrationInfo, "gasLimit"> & { readonly gasLimit: Hex };

/** A check in JavaScript has neither a source nor a specification. */
export type WireExport = WireInfo & {
  readonly source?: WireSource;
  readonly specification?: WireProperty;
  /** For a registration with `every`. */
  readonly contracts?: readonly DeployedContract[];
};

/** Enough to build a Solidity registration again in another process. */
export interface WireSource {
  readonly name: string;
  readonly creationCode: Hex;
  readonly abi?: readonly unknown[];
  readonly fn?: string;
}

/** The options with which another process builds a property again. */
export interface WireProperty {
  readonly property: { readonly file: string; readonly text: string };
  readonly adopterAbi: readonly unknown[];
  readonly bind: Readonly<Record<string, { address: string; abi: readonly unknown[] }>>;
}

export function verdictToWire(verdict: Verdict, id: number): WireVerdict {
  const runs = verdict.runs.map((run) => ({
    ...run,
    gasUsed: toQuantity(run.gasUsed),
    gasLimit: toQuantity(run.gasLimit),
  }));
  return { ...verdict, id, runs };
}

export function verdictFromWire(wire: WireVerdict): Verdict {
  const { status, runs, warnings, enforced = true, unguarded, hash } = wire;
  return {
    status,
    runs: runs.map((run) => ({
      ...run,
      gasUsed: BigInt(run.gasUsed),
      gasLimit: BigInt(run.gasLimit),
    })),
    warnings,
    enforced,
    ...(unguarded !== undefined && { unguarded }),
    ...(hash !== undefined && { hash }),
  };
}

export function infoToWire(info: RegistrationInfo): WireInfo {
  return { ...info, gasLimit: toQuantity(info.gasLimit) };
}

export function infoFromWire(info: WireInfo): RegistrationInfo {
  return { ...info, gasLimit: BigInt(info.gasLimit) };
}
