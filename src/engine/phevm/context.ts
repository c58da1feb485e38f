import { type Address, words, ZERO_ADDRESS } from "../../chain/hex";
import { consoleLine } from "../assertion/hardhat-console";
import { type Cheatcode, malformed, type PhCall, PhRevert, unpublished } from "./cheatcode";

function getTxObject(call: PhCall): unknown[] {
  const {
    from,
    to = ZERO_ADDRESS,
    value,
    chainId = 0n,
    gasLimit,
    maxFeePerGas,
    data,
  } = call.run.trace.transaction;
  call.charge(27n + 3n * words(data.length));
  return [from, to, value, chainId, gasLimit, maxFeePerGas, data];
}

function context({ run }: PhCall): unknown[] {
  const { trigger, call } = run.request.cause;
  if (trigger.type === "fnCall" && call) return [call.selector, call.id, call.id];
  throw new PhRevert("context() is available only in a run started by registerFnCallTrigger");
}

/** What a run can ask about itself, and its console. */
export const CONTEXT: readonly Cheatcode[] = [
  {
    signature: "getAssertionAdopter() returns (address)",
    specs: "all",
    handler(call) {
      call.charge(24);
      return call.run.adopter;
    },
  },
  {
    signature:
      "getTxObject() returns ((address, address, uint256, uint64, uint64, uint128, bytes))",
    specs: "Reshiram",
    handler: getTxObject,
  },
  unpublished("context() returns ((bytes4, uint256, uint256))", context),
  unpublished("anomalyContext(address) returns ((uint8))", ({ run }, target: Address) => [
    run.executed.anomalyLevels.get(target) ?? 0,
  ]),
  {
    signature: "log(string)",
    specs: "all",
    handler: ({ run }, line: string) => run.logs.push(line),
    // Text that is not UTF-8, such as a number put through abi.encodePacked, is still a line.
    onMalformed(call, calldata) {
      const line = consoleLine(calldata);
      if (line === undefined) throw malformed(call);
      call.run.logs.push(line);
    },
  },
];
