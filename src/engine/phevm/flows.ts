import { MAX_UINT256, ZERO_ADDRESS } from "../../chain/hex";
import { type FlowTrigger, type FlowWindow, netFlow } from "../triggers/flow-window";
import { type Cheatcode, unpublished } from "./cheatcode";

/** A bucket counts as this many seconds, whatever the block time. */
const BUCKET_SECONDS = 10n;

function saturated(value: bigint): bigint {
  return value > MAX_UINT256 ? MAX_UINT256 : value;
}

function basisPoints(flow: bigint, base: bigint): bigint {
  if (base === 0n) return flow === 0n ? 0n : MAX_UINT256;
  return saturated((flow * 10_000n) / base);
}

function totals({ net, gross, tvlSnapshot }: FlowWindow): bigint[] {
  return [saturated(net), saturated(gross), basisPoints(net, tvlSnapshot)];
}

function rates({ buckets, trigger, net, tvlSnapshot, start }: FlowWindow): bigint[] {
  const each = buckets.map((bucket) =>
    basisPoints(netFlow([bucket], trigger.type), tvlSnapshot * BUCKET_SECONDS),
  );
  const peak = each.reduce((highest, rate) => (rate > highest ? rate : highest));
  const span = buckets.at(-1)!.timestamp - start + BUCKET_SECONDS;
  return [peak, each.at(-1)!, basisPoints(net, tvlSnapshot * span)];
}

/** Both structs are a token, three figures and the window; all zero in any other kind of run. */
function flowReader(
  name: string,
  direction: FlowTrigger["type"],
  figures: (window: FlowWindow) => bigint[],
  specs: Cheatcode["specs"],
): Cheatcode {
  const handler: Cheatcode["handler"] = ({ run }) => {
    const { window } = run.request.cause;
    if (window?.trigger.type !== direction) return [ZERO_ADDRESS, 0, 0, 0, 0, 0, 0];
    return [window.trigger.token, ...figures(window), window.tvlSnapshot, window.start, window.end];
  };
  return unpublished(`${name}() returns ((address${", uint256".repeat(6)}))`, handler, { specs });
}

export const FLOW_READERS: readonly Cheatcode[] = [
  flowReader("outflowContext", "outflow", totals, "Reshiram"),
  flowReader("inflowContext", "inflow", totals, "Reshiram"),
  flowReader("outflowRate", "outflow", rates, "Experimental"),
  flowReader("inflowRate", "inflow", rates, "Experimental"),
];
