import type { Interface, Result } from "ethers";

import { internCode } from "../../chain/code";
import { toBytes, toHex, ZERO_ADDRESS } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { StateReader } from "../../chain/state";
import { staticCall } from "../../engine/static-call";
import type { Stage } from "../../engine/trace/execute";
import type { CallResult } from "../node-call";

const READ_GAS = 3_000_000n;

/** A view function with its arguments. */
export interface Getter {
  readonly to: string;
  readonly abi: Interface;
  readonly name: string;
  readonly args?: readonly unknown[];
}

/** A state that can be read and altered, while the network's own stays as it is. */
export class Sandbox {
  readonly stage: Stage;
  private readonly overlay: Overlay;

  constructor(base: Stage) {
    this.overlay = new Overlay(base.state);
    this.stage = { ...base, state: this.overlay };
  }

  async code(address: string): Promise<string> {
    return toHex((await this.overlay.account(address.toLowerCase())).code);
  }

  async balance(address: string): Promise<bigint> {
    return (await this.overlay.account(address.toLowerCase())).balance;
  }

  storage(address: string, slot: bigint): Promise<bigint> {
    return this.overlay.storage(address.toLowerCase(), slot);
  }

  async setCode(checksummed: string, code: string): Promise<void> {
    const address = checksummed.toLowerCase();
    const account = { ...(await this.overlay.account(address)), code: internCode(code) };
    this.overlay.write({ kind: "account", address, account });
  }

  async call(to: string, data: string, state: StateReader = this.overlay): Promise<CallResult> {
    const call = { from: ZERO_ADDRESS, to: to.toLowerCase(), data: toBytes(data) };
    const { error, output } = await staticCall({ ...call, gasLimit: READ_GAS }, this.stage, state);
    return { success: error === undefined, data: toHex(output) };
  }

  /** What a getter returns, or nothing if the contract has no such getter. */
  async read<Values extends unknown[]>(
    { to, abi, name, args }: Getter,
    state?: StateReader,
  ): Promise<Values | undefined> {
    const { success, data } = await this.call(to, abi.encodeFunctionData(name, args), state);
    try {
      const values: Result | undefined = success ? abi.decodeFunctionResult(name, data) : undefined;
      return values?.toArray(true) as Values | undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * Makes a getter return a value by writing the last slot that it reads, so that no storage layout
   * need be known. Says whether that worked.
   */
  async force(getter: Getter, value: bigint): Promise<boolean> {
    const address = getter.to.toLowerCase();
    let last: bigint | undefined;
    await this.read(getter, {
      account: (account) => this.overlay.account(account),
      storage: (account, slot) => {
        if (account === address) last = slot;
        return this.overlay.storage(account, slot);
      },
    });
    if (last === undefined) return false;
    const undo = this.overlay.write({ kind: "storage", address, slot: last, value });
    const worked = Number((await this.read(getter))?.[0]) === Number(value);
    if (!worked) undo();
    return worked;
  }
}
