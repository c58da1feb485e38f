import path from "node:path";

import { fixture, run } from "../test/support/hardhat";
import { compile } from "./compile";
import type { Figure } from "./figure";
import { hookFigures } from "./hook-figures";
import { median, ratio, startSide, steadyRatio } from "./sides";

const cwd = fixture("bench");
const SIDES = { plain: { PLAIN: "1" }, idle: {}, guarded: { GUARDED: "1" } };

function start(workload: string, side: keyof typeof SIDES, env = {}, execArgv: string[] = []) {
  return startSide(path.join(cwd, "worker.js"), {
    cwd,
    execArgv,
    env: { WORKLOAD: workload, ...SIDES[side], ...env },
  });
}

/** How much the heap grows over 10,000 deposits, beyond what it does without the plugin. */
async function retainedMegabytes(): Promise<number> {
  const growth = async (kind: "plain" | "guarded") => {
    const side = await start("deposit", kind, {}, ["--expose-gc"]);
    const before = (await side.run(1)).heap;
    const after = (await side.run(10_000)).heap;
    side.stop();
    return after - before;
  };
  const [guarded, plain] = await Promise.all([growth("guarded"), growth("plain")]);
  return (guarded - plain) / 2 ** 20;
}

/** What loading Hardhat and its config takes longer with the plugin. */
async function loadMilliseconds(): Promise<number> {
  const script =
    'const start = performance.now(); require("hardhat"); console.log(performance.now() - start)';
  const load = async (env: object) =>
    Number((await run(process.execPath, ["-e", script], cwd, { BARE: "1", ...env })).stdout);
  const differences = [];
  for (let round = 0; round < 31; round++)
    differences.push((await load({})) - (await load(SIDES.plain)));
  return median(differences);
}

export default async function (): Promise<Figure[]> {
  await compile(cwd);
  const figures = await hookFigures(start);
  const alone = (side: "idle" | "plain", env = {}) =>
    steadyRatio(() =>
      ratio(
        start("deposit", side, { BARE: "1", ...env }),
        start("deposit", "plain", { BARE: "1" }),
        150,
        15,
      ),
    );
  const rows: (Omit<Figure, "value"> & { measure(): Promise<number> })[] = [
    {
      name: "deposit, nothing registered, as the project's only provider plugin",
      measure: () => alone("idle"),
      unit: "x",
      atMost: 1.05,
    },
    {
      name: "the same for a provider plugin that does nothing, in place of ours",
      measure: () => alone("plain", { EMPTY_EXTENDER: "1" }),
      unit: "x",
    },
    {
      name: "deposit with the four requests of a judged send, and no judging",
      measure: () =>
        steadyRatio(() =>
          ratio(
            start("deposit", "plain", { REQUESTS_ONLY: "1" }),
            start("deposit", "plain"),
            60,
            15,
          ),
        ),
      unit: "x",
    },
    {
      name: "heap retained after 10,000 judged deposits",
      measure: retainedMegabytes,
      unit: " MB",
      atMost: 50,
    },
    {
      name: "added to a command that does not use the plugin",
      measure: loadMilliseconds,
      unit: " ms",
      atMost: 30,
    },
  ];
  for (const { measure, ...row } of rows) {
    if (row.name.match(process.env.ONLY ?? "")) figures.push({ ...row, value: await measure() });
  }
  return figures;
}
