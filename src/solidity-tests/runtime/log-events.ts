import { formatUnits, Interface } from "ethers";

import type { Log } from "../../chain/receipt";
import { formatValue } from "../../engine/revert-reason";

const SCALARS = {
  address: "address",
  bytes32: "bytes32",
  int: "int256",
  uint: "uint256",
  bytes: "bytes",
  string: "string",
};
const ARRAYS = ["uint256[]", "int256[]", "address[]"];

const EVENTS = new Interface(
  [
    "log(string)",
    "logs(bytes)",
    "log_named_decimal_int(string, int256, uint256)",
    "log_named_decimal_uint(string, uint256, uint256)",
    ...Object.entries(SCALARS).flatMap(([name, type]) => [
      `log_${name}(${type})`,
      `log_named_${name}(string, ${type})`,
    ]),
    ...ARRAYS.flatMap((type) => [`log_array(${type})`, `log_named_array(string, ${type})`]),
  ].map((event) => `event ${event}`),
);

const TOPICS = new Set<string>();
EVENTS.forEachEvent(({ topicHash }) => TOPICS.add(topicHash));

/** A number of base units with all of its decimals, as forge writes it. */
export function withDecimals(value: bigint, decimals: bigint): string {
  if (decimals === 0n || decimals > 77n) return String(value);
  const [whole, fraction = ""] = formatUnits(value, decimals).split(".");
  return `${whole}.${fraction.padEnd(Number(decimals), "0")}`;
}

/** The line that one of forge-std's `emit log_…` prints; nothing for any other event. */
export function logEventLine(log: Log): string | undefined {
  if (log.topics.length !== 1 || !TOPICS.has(log.topics[0]!)) return undefined;
  try {
    const values: unknown[] = [...EVENTS.parseLog(log)!.args];
    if (values.length === 3)
      values.splice(1, 2, withDecimals(values[1] as bigint, values[2] as bigint));
    return values
      .map((value) => (Array.isArray(value) ? formatValue(value) : String(value)))
      .join(": ");
  } catch {
    return undefined;
  }
}
