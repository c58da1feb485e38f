import { andThen, type Awaitable, orCatch } from "../../chain/awaitable";
import { POST_TX, PRE_TX, type SnapshotId } from "../snapshot";
import { type Cheatcode, type PhCall, PhOutOfGas, PhRevert } from "./cheatcode";
import { survivingCallId, SWITCHING } from "./fork-id";

function switchTo(call: PhCall, snapshot: SnapshotId): Awaitable<void> {
  const paid = orCatch(
    () => {
      call.charge(call.run.isLive(snapshot) ? 15 : 55);
      return call.run.payFor(snapshot, call.charge);
    },
    (error) => {
      throw error instanceof PhOutOfGas ? new PhRevert(`${SWITCHING.prefix}Out of gas`) : error;
    },
  );
  return andThen(paid, () => call.run.switchTo(snapshot));
}

const toPreTx: Cheatcode["handler"] = (call) => switchTo(call, PRE_TX);
const toPostTx: Cheatcode["handler"] = (call) => switchTo(call, POST_TX);

function toCall(at: "preCall" | "postCall"): Cheatcode["handler"] {
  return (call, id: bigint) => switchTo(call, { at, callId: survivingCallId(call, id, SWITCHING) });
}

export const FORKS: readonly Cheatcode[] = [
  { signature: "forkPreTx()", specs: "Legacy", handler: toPreTx },
  { signature: "forkPostTx()", specs: "Legacy", handler: toPostTx },
  { signature: "forkPreCall(uint256)", specs: "Legacy", handler: toCall("preCall") },
  { signature: "forkPostCall(uint256)", specs: "Legacy", handler: toCall("postCall") },
  { signature: "forkPreState()", specs: "all", unportable: "renamedFork", handler: toPreTx },
  { signature: "forkPostState()", specs: "all", unportable: "renamedFork", handler: toPostTx },
];
