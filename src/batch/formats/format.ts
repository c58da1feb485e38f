import type { Rpc } from "../../chain/rpc";
import type { Batch } from "../steps/batch";
import type { Field } from "../input/field";

export interface BatchFile {
  readonly file: string;
  readonly text: string;
  readonly root: Field;
}

export interface Destination {
  readonly chainId: bigint;
  readonly rpc: Rpc;
  /** The code at an address on the chain itself, without what was added to a local fork of it. */
  codeAt(address: string): Promise<string>;
}

/** The parts of a batch that only some formats have a place for. */
export type Extra = keyof Pick<
  Batch,
  "name" | "description" | "multiSend" | "safeFile" | "schedule" | "walletRequest"
>;

export interface Format {
  /** What a reviewer calls such a file. */
  readonly title: string;
  /** Top-level keys that no other format has. */
  readonly markers: readonly string[];
  read(file: BatchFile): Batch;
  readonly writer?: {
    /** The export options that apply. Any other is an error. */
    readonly options: readonly string[];
    /** What it writes besides the calls, the sender and the chain. An export warns of the rest. */
    readonly keeps: readonly Extra[];
    write(batch: Batch, destination: Destination, options: Field): Promise<object>;
  };
}
