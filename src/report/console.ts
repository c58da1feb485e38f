import colors from "picocolors";

import { printable } from "./text";

const warned = new Set<string>();

/** Prints a warning, unless this process has printed the same one before. */
export function warnOnce(warning: string): void {
  if (warned.has(warning)) return;
  warned.add(warning);
  console.warn(colors.yellow(`Credible warning: ${printable(warning)}`));
}
