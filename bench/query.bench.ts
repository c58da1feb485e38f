// `credible query` over Aave v3, Safe and OpenZeppelin together, once they are compiled.
import assert from "node:assert/strict";
import path from "node:path";

import { NAMED_QUERIES } from "../src/query/sources/named";
import { fixture, HARDHAT, ROOT, run } from "../test/support/hardhat";
import { compile } from "./compile";
import type { Figure } from "./figure";

const PROJECT = fixture("query-protocols");

const QUERIES = {
  "write-after-call": NAMED_QUERIES.get("write-after-call")!.pattern.text,
  "unchecked-write": NAMED_QUERIES.get("unchecked-write")!.pattern.text,
  "paths and slices": `FIND StorageWrite w, Path p IN w.incomingPaths
    WHERE !EXISTS RequireLike r IN p WHERE { (EXISTS MsgSender s IN r.backwardSlices) } AS w`,
};

const PRINTS_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

function lastJson(text: string) {
  return JSON.parse(text.trim().split("\n").at(-1)!);
}

async function command(name: string, text: string): Promise<Figure[]> {
  const args = [
    "--import",
    PRINTS_USAGE,
    HARDHAT,
    "credible",
    "query",
    "--all",
    "--fail",
    "--query",
    text,
  ];
  const start = performance.now();
  const { status, stderr } = await run(process.execPath, args, PROJECT);
  const seconds = (performance.now() - start) / 1000;
  assert.equal(status, 2, stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = lastJson(stderr);
  return [
    { name: `${name}: the whole command`, value: seconds, unit: " s", atMost: 5 },
    { name: `${name}: its CPU time`, value: (userCPUTime + systemCPUTime) / 1e6, unit: " s" },
    { name: `${name}: its peak memory`, value: maxRSS / 1024, unit: " MiB", atMost: 953 },
  ];
}

async function scaling(): Promise<Figure> {
  const script = ["-r", "ts-node/register/transpile-only", path.join(__dirname, "query-scale.ts")];
  const { status, stdout, output } = await run(
    process.execPath,
    [...script, PROJECT, ...Object.values(QUERIES)],
    ROOT,
  );
  assert.equal(status, 0, output);
  const { one, ten } = lastJson(stdout);
  assert.equal(ten.rows, 10 * one.rows);
  return {
    name: "ten times the contracts, in CPU time",
    value: ten.cpu / one.cpu,
    unit: "x",
    atMost: 12,
  };
}

export default async function (): Promise<Figure[]> {
  await compile(PROJECT);
  const figures: Figure[] = [];
  for (const [name, text] of Object.entries(QUERIES)) figures.push(...(await command(name, text)));
  return [...figures, await scaling()];
}
