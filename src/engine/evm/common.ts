import { paramsBlock } from "@ethereumjs/block";
import { Common, Mainnet, type ParamsDict } from "@ethereumjs/common";
import { paramsEVM } from "@ethereumjs/evm";
import { paramsTx } from "@ethereumjs/tx";
import { paramsVM } from "@ethereumjs/vm";

import { keccak } from "../../chain/keccak";
import type { Rules } from "../../chain/rules";
import { ecrecover } from "./ecrecover";
import { lazyKzg } from "./kzg";

/** Limits on what a node admits, not on how code runs. Nodes differ in them, so the node enforces them. */
const ADMISSION_LIMITS: ParamsDict = {
  7825: { maxTransactionGasLimit: Number.MAX_SAFE_INTEGER },
};

/**
 * Chain rules that never change. ethereumjs asks about them several times for each opcode, and
 * copies and rebuilds them for each transaction; this answers from memory and shares itself.
 */
export class FixedCommon extends Common {
  // No initializers: the base constructor already calls the overrides below.
  /** By EIP: 1 if it is active, -1 if not, and 0 until it is asked for. */
  declare private active?: Int8Array;
  declare private parameters?: Map<string, bigint>;
  declare private reached?: Map<string, boolean>;

  constructor({ chainId, hardfork, omittedEips = [], noRefunds }: Rules) {
    super({
      chain: { ...Mainnet, chainId: chainId.toString() },
      hardfork,
      customCrypto: { keccak256: keccak, ecrecover, kzg: lazyKzg },
    });
    for (const params of [paramsBlock, paramsTx, paramsEVM, paramsVM, ADMISSION_LIMITS]) {
      super.updateParams(structuredClone(params));
    }
    this.active = new Int8Array(10_000);
    for (const eip of omittedEips) this.active[eip] = -1;
    // A refund is at most the gas used, divided by this.
    this.parameters = new Map(noRefunds ? [["maxRefundQuotient", 2n ** 64n]] : []);
    this.reached = new Map();
  }

  override isActivatedEIP(eip: number): boolean {
    const { active } = this;
    if (active === undefined || eip >= active.length) return super.isActivatedEIP(eip);
    return (active[eip] ||= super.isActivatedEIP(eip) ? 1 : -1) === 1;
  }

  override param(name: string): bigint {
    let value = this.parameters?.get(name);
    if (value === undefined) this.parameters?.set(name, (value = super.param(name)));
    return value ?? super.param(name);
  }

  override gteHardfork(hardfork: string): boolean {
    let value = this.reached?.get(hardfork);
    if (value === undefined) this.reached?.set(hardfork, (value = super.gteHardfork(hardfork)));
    return value ?? super.gteHardfork(hardfork);
  }

  override updateParams(): void {}

  override copy(): Common {
    return this;
  }
}
