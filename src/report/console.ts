import colors from "picocolors";

import { printable } from "./text";

export type Print = (text: string) => void;

const MACHINE_REPORTERS: readonly unknown[] = ["json", "json-stream", "tap", "xunit"];

/** Prints beside mocha. What some of its reporters write is read by programs, so we keep out of it. */
export function printerBeside(mochaReporter: unknown): Print {
  return MACHINE_REPORTERS.includes(mochaReporter) ? console.error : console.log;
}

const warned = new Set<string>();

/** Prints a warning, unless this process has printed the same one before. */
export function warnOnce(warning: string): void {
  if (warned.has(warning)) return;
  warned.add(warning);
  console.warn(colors.yellow(`Credible warning: ${printable(warning)}`));
}
