import fs from "node:fs";
import path from "node:path";

import { layOut, node22, succeeds } from "../test/hardhat3/support";
import { run } from "../test/support/hardhat";
import type { Figure } from "./figure";
import { hookFigures } from "./hook-figures";
import { median, startSide } from "./sides";

const SIDES = { plain: { PLAIN: "1" }, idle: {}, guarded: { GUARDED: "1" } };

/** A deposit's time if one trace replaced all of its reads of state, over its time as it is. */
async function prefetchFigures(cwd: string): Promise<Figure[]> {
  const { stdout } = await succeeds(cwd, ["run", "--no-compile", "bench/prefetch.js"]);
  const samples: Record<string, Record<string, number>[]> = JSON.parse(stdout);
  return Object.entries(samples).map(([kind, rounds]) => ({
    name: `deposit on ${kind} state: at best with prestateTracer, over without`,
    value: median(rounds.map(({ send, reads, trace }) => (send - reads + trace) / send)),
    unit: "x",
  }));
}

/** What loading Hardhat and its config takes longer with the plugin. */
async function loadFigure(cwd: string): Promise<Figure> {
  const script =
    'const start = performance.now(); await import("hardhat"); console.log(performance.now() - start)';
  const load = async (env: object) =>
    Number((await run(node22.executable, ["--input-type=module", "-e", script], cwd, env)).stdout);
  const differences = [];
  for (let round = 0; round < 15; round++)
    differences.push((await load({})) - (await load(SIDES.plain)));
  const name = "added to a command that does not use the plugin";
  return { name, value: median(differences), unit: " ms", atMost: 30 };
}

export default async function (): Promise<Figure[]> {
  const cwd = layOut("bench", ["bench/contracts"]);
  try {
    await succeeds(cwd, ["build"], {
      STD_FILES: "protection/lending/AaveV3OperationSafetyAssertion.sol",
    });
    const figures = await hookFigures((workload, side) =>
      startSide(path.join(cwd, "bench", "worker.js"), {
        cwd,
        execPath: node22.executable,
        env: { WORKLOAD: workload, ...SIDES[side] },
      }),
    );
    const { ONLY = "" } = process.env;
    if ("prestateTracer".match(ONLY)) figures.push(...(await prefetchFigures(cwd)));
    if ("added to a command".match(ONLY)) figures.push(await loadFigure(cwd));
    return figures;
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
