import type { Address } from "../chain/hex";
import type { Bucket } from "./triggers/flow-window";

/** What a registration carries from one transaction to the next. */
export interface RegistrationMemory {
  readonly store?: ReadonlyMap<bigint, bigint>;
  /** By token, oldest first. */
  readonly flows?: ReadonlyMap<Address, readonly Bucket[]>;
  /** Belongs to the assertion's `remember`. */
  readonly notes?: unknown;
  /** Of a registration with `every`. A contract stays an instance when its logic is replaced. */
  readonly instances?: ReadonlySet<Address>;
}

/** By registration id. Never changed in place, so keeping a reference is taking a snapshot. */
export type Memory = ReadonlyMap<string, RegistrationMemory>;

export const NO_MEMORY: Memory = new Map();
