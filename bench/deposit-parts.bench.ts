// Where the time of a deposit on Hardhat 2 goes, bare and judged.
import { fixture, run } from "../test/support/hardhat";
import { compile } from "./compile";
import type { Figure } from "./figure";
import { median } from "./sides";

const cwd = fixture("bench");
const SIDES = { bare: { PLAIN: "1" }, judged: { GUARDED: "1" } };
const PARTS = {
  judging: "judging",
  hook: "the hook's four requests",
  send: "Hardhat's own send",
  rest: "ethers, its requests, and the rest of the hook",
};

export default async function (): Promise<Figure[]> {
  await compile(cwd);
  const samples: Record<string, Record<string, number>[]> = { bare: [], judged: [] };
  for (let pair = 0; pair < 7; pair++) {
    for (const [side, settings] of Object.entries(SIDES)) {
      const env = { ...settings, REQUEST_TIMES: "1" };
      const { status, stdout, output } = await run(
        process.execPath,
        ["deposit-parts.js"],
        cwd,
        env,
      );
      if (status !== 0) throw new Error(output);
      samples[side].push(...JSON.parse(stdout));
    }
  }
  const timeOf = (side: string, part: string) => median(samples[side].map((each) => each[part]));
  const bare = timeOf("bare", "send") + timeOf("bare", "rest");
  return Object.keys(SIDES).flatMap((side) =>
    Object.entries(PARTS).map(([part, name]) => ({
      name: `${side}: ${name}`,
      value: timeOf(side, part) / bare,
      unit: "x",
    })),
  );
}
