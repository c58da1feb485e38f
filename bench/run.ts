// Runs every `*.bench.ts` in this folder, or those that the arguments name, and prints the ratios.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import type { Figure } from "./figure";

function line({ name, value, unit, atMost, atLeast }: Figure): string {
  const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const bound = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  const target = (atMost ?? atLeast) === undefined ? "" : `${bound}${met ? "" : "  MISSED"}`;
  return `  ${name.padEnd(68)} ${`${value.toFixed(2)}${unit}`.padStart(12)}  ${target}`;
}

async function main() {
  const all = fs
    .readdirSync(__dirname)
    .filter((file) => file.endsWith(".bench.ts"))
    .map((file) => path.basename(file, ".bench.ts"));
  const names = process.argv.length > 2 ? process.argv.slice(2) : all;
  const unknown = names.find((name) => !all.includes(name));
  if (unknown) throw new Error(`No benchmark "${unknown}". Choose from: ${all.join(", ")}.`);

  console.log(`Node ${process.version}, ${os.cpus().length} x ${os.cpus()[0].model}`);
  for (const name of names) {
    console.log(`\n${name}`);
    const figures: Figure[] = await require(`./${name}.bench`).default();
    console.log(figures.map(line).join("\n"));
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
