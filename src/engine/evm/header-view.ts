import { createBlockHeader } from "@ethereumjs/block";
import type { Common } from "@ethereumjs/common";
import type { Address as EvmAddress } from "@ethereumjs/util";

import type { EvmContext } from "./execution";
import { evmAddress } from "./evm-address";

/** Shows an execution's block to ethereumjs as a header. It is read afresh, since a hook may replace it. */
export class HeaderView {
  readonly gasUsed = 0n;

  constructor(
    private readonly context: EvmContext,
    private readonly common: Common,
    readonly baseFeePerGas: bigint,
  ) {}

  get number(): bigint {
    return this.context.execution.block.number;
  }

  get timestamp(): bigint {
    return this.context.execution.block.timestamp;
  }

  get coinbase(): EvmAddress {
    return evmAddress(this.context.execution.block.coinbase);
  }

  get gasLimit(): bigint {
    return this.context.execution.block.gasLimit;
  }

  getBlobGasPrice(): bigint {
    const { excessBlobGas } = this.context.execution.block;
    const options = { common: this.common, skipConsensusFormatValidation: true };
    return createBlockHeader({ excessBlobGas }, options).getBlobGasPrice();
  }
}
