import type { Interface } from "ethers";

import { checksummed } from "../../chain/checksum";
import { type Hex, toQuantity } from "../../chain/hex";
import { functionBySelector } from "../function-lookup";
import type { Trigger } from "./trigger";

function functionOf(selector: Hex, abi?: Interface): string {
  return functionBySelector(abi, selector)?.format() ?? selector;
}

/** A trigger in words. With the adopter's ABI, functions are named. */
export function describeTrigger(trigger: Trigger, abi?: Interface): string {
  switch (trigger.type) {
    case "call":
      return trigger.selector ? `call to ${functionOf(trigger.selector, abi)}` : "any call";
    case "fnCall":
      return `each call to ${functionOf(trigger.selector, abi)}`;
    case "storageChange":
      return trigger.slot === undefined
        ? "any storage change"
        : `storage change in slot ${toQuantity(trigger.slot)}`;
    case "transaction": {
      const { target, selector } = trigger;
      if (target === undefined) return "any transaction";
      const fn = selector ? `${functionOf(selector, abi)} of ` : "";
      return `transaction to ${fn}${checksummed(target)}`;
    }
    case "balanceChange":
      return "balance change";
    case "txEnd":
      return "end of transaction";
    case "erc20Change":
      return `ERC-20 change of ${checksummed(trigger.token)}`;
    case "anomaly":
      return `anomaly on ${checksummed(trigger.target)} at sensitivity ${trigger.sensitivity}`;
    case "outflow":
    case "inflow":
      return (
        `cumulative ${trigger.type} of ${checksummed(trigger.token)} ` +
        `above ${trigger.thresholdBps} bps in ${trigger.windowDuration} s`
      );
  }
}
