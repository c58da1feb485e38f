import { type Hex, toQuantity } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import { counted } from "../../report/text";

/** How many unseen blocks are searched for transactions. */
const MOST_SEARCHED = 200n;

/** Notices blocks that something mined by talking to the network beneath our hook. */
export class UnseenBlocks {
  /** The latest block that passed through the hook. Absent while no assertion is in force. */
  expected?: bigint;

  constructor(
    private readonly rpc: Rpc,
    private readonly warn: (warning: string) => void,
  ) {}

  /** Whether the latest block is the expected one. If later ones hold transactions, it warns. */
  async check(latest: bigint): Promise<boolean> {
    const { expected } = this;
    if (expected === undefined || expected === latest) return true;
    this.expected = latest;
    let count = 0;
    for (
      let number = expected + 1n;
      number <= latest && number <= expected + MOST_SEARCHED;
      number++
    )
      count += Number(
        await ask<Hex>(this.rpc, "eth_getBlockTransactionCountByNumber", toQuantity(number)),
      );
    const searchedAll = latest <= expected + MOST_SEARCHED;
    if (count === 0 && searchedAll) return false;
    const blocks =
      latest === expected + 1n
        ? `Block ${latest} was`
        : `Blocks ${expected + 1n} to ${latest} were`;
    const unjudged = searchedAll ? counted(count, "transaction") : "whatever they hold";
    this.warn(
      `${blocks} mined past the hook, so ${unjudged} went unjudged. Some plugin or script sends to ` +
        "the network beneath hre.network.provider. Send through that provider, or load hardhat-credible first.",
    );
    return false;
  }
}
