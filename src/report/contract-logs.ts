import { HARDHAT_CONSOLE } from "../engine/addresses";
import { consoleLine } from "../engine/assertion/hardhat-console";
import type { Frame } from "../engine/trace/trace";

/**
 * What contracts passed to `console.log` beneath a frame, in failed calls too. Hardhat prints that
 * only for a transaction that it runs, and it never runs one that we refuse.
 */
export function consoleLines({ codeAddress, input, children }: Frame): string[] {
  const line = codeAddress === HARDHAT_CONSOLE ? consoleLine(input) : undefined;
  return line === undefined ? children.flatMap(consoleLines) : line.split("\n");
}
