import type { Interface } from "ethers";

import { internCode } from "../../chain/code";
import { type Address, toBytes, toHex, ZERO_ADDRESS } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { StateReader } from "../../chain/state";
import { staticCall } from "../../engine/static-call";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { CallResult } from "../network/node-call";

const READ_GAS = 3_000_000n;

/** A view function with its arguments. */
export interface Getter {
  readonly from?: string;
  readonly to: string;
  readonly abi: Interface;
  readonly name: string;
  readonly args?: readonly unknown[];
}

/** A state that can be read and altered, while the network's own stays as it is. */
export class Sandbox {
  readonly executionEnv: ExecutionEnv;
  private readonly overlay: Overlay;

  constructor(base: ExecutionEnv) {
    this.overlay = new Overlay(base.state);
    this.executionEnv = { ...base, state: this.overlay };
  }

  async code(address: string): Promise<string> {
    return toHex((await this.overlay.account(address.toLowerCase())).code);
  }

  async balance(address: string): Promise<bigint> {
    return (await this.overlay.account(address.toLowerCase())).balance;
  }

  async storage(address: string, slot: bigint): Promise<bigint> {
    return this.overlay.storage(address.toLowerCase(), slot);
  }

  async setCode(checksummed: string, code: string): Promise<void> {
    const address = checksummed.toLowerCase();
    const account = { ...(await this.overlay.account(address)), code: internCode(code) };
    this.overlay.write({ kind: "account", address, account });
  }

  async setBalance(checksummed: string, balance: bigint): Promise<void> {
    const address = checksummed.toLowerCase();
    const account = { ...(await this.overlay.account(address)), balance };
    this.overlay.write({ kind: "account", address, account });
  }

  /** Returns the function that undoes the write. */
  setStorage(address: string, slot: bigint, value: bigint): () => void {
    return this.overlay.write({ kind: "storage", address: address.toLowerCase(), slot, value });
  }

  call(to: string, data: string): Promise<CallResult> {
    return this.callOn(this.overlay, to, data);
  }

  /** What a getter returns, or nothing if the contract has no such getter. */
  async read<Values extends unknown[]>({
    to,
    abi,
    name,
    args,
  }: Getter): Promise<Values | undefined> {
    const { success, data } = await this.call(to, abi.encodeFunctionData(name, args));
    try {
      return success ? (abi.decodeFunctionResult(name, data).toArray(true) as Values) : undefined;
    } catch {
      return undefined;
    }
  }

  /** The slots that a function reads, in any contract and in order. */
  async slotsOf({ from, to, abi, name, args }: Getter): Promise<[Address, bigint][]> {
    const slots: [Address, bigint][] = [];
    const watched: StateReader = {
      account: (address) => this.overlay.account(address),
      storage: (address, slot) => {
        slots.push([address, slot]);
        return this.overlay.storage(address, slot);
      },
    };
    await this.callOn(watched, to, abi.encodeFunctionData(name, args), from);
    return slots;
  }

  /** The last slot of its own that a function reads: where a value is kept, in any layout. */
  async lastSlotOf(getter: Getter): Promise<bigint | undefined> {
    const own = getter.to.toLowerCase();
    return (await this.slotsOf(getter)).findLast(([address]) => address === own)?.[1];
  }

  /** Makes a getter return a value, and says whether that worked. */
  async force(getter: Getter, value: bigint): Promise<boolean> {
    const slot = await this.lastSlotOf(getter);
    if (slot === undefined) return false;
    const undo = this.setStorage(getter.to, slot, value);
    const worked = Number((await this.read(getter))?.[0]) === Number(value);
    if (!worked) undo();
    return worked;
  }

  private async callOn(
    state: StateReader,
    to: string,
    data: string,
    from = ZERO_ADDRESS,
  ): Promise<CallResult> {
    const call = { from: from.toLowerCase(), to: to.toLowerCase(), data: toBytes(data) };
    const { error, output } = await staticCall(
      { ...call, gasLimit: READ_GAS },
      this.executionEnv,
      state,
    );
    return { success: error === undefined, data: toHex(output) };
  }
}
