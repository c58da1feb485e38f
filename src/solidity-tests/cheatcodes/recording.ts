import type { Address } from "../../chain/hex";
import { Recording } from "../runtime/recording";
import { cheatcode } from "./cheatcode";

export const RECORDING = [
  cheatcode("record()", ({ run: { cheats } }) => {
    cheats.accesses = new Recording();
    cheats.recordsAccesses = true;
  }),
  cheatcode("stopRecord()", ({ run: { cheats } }) => void (cheats.recordsAccesses = false)),
  cheatcode("accesses(address) returns (uint256[], uint256[])", ({ run }, target: Address) => {
    const all = run.cheats.accesses.items().filter(({ address }) => address === target);
    // forge lists a write among the reads too.
    return [all, all.filter(({ isWrite }) => isWrite)].map((list) => list.map(({ slot }) => slot));
  }),
  cheatcode("recordLogs()", ({ run: { cheats } }) => void (cheats.recordedLogs = new Recording())),
  cheatcode("getRecordedLogs() returns ((bytes32[], bytes, address)[])", ({ run: { cheats } }) => {
    const logs = cheats.recordedLogs?.items() ?? [];
    cheats.recordedLogs &&= new Recording();
    return logs.map(({ topics, data, address }) => [topics, data, address]);
  }),
];
