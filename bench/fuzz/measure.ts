import { fixture, run } from "../../test/support/hardhat";
import { compile } from "../compile";
import type { Figure } from "../figure";
import { median } from "../sides";

const cwd = fixture("fuzz");

export async function compileFixture(): Promise<void> {
  await compile(cwd);
}

/** Runs one measurement of the fixture's measure.js. */
export async function measure(name: string): Promise<any[]> {
  const { status, stdout, output } = await run(process.execPath, ["measure.js", name], cwd);
  if (status !== 0) throw new Error(output);
  return JSON.parse(stdout);
}

/** How many seeds find each bug, of which nine in ten must. `bugs` has their titles by measurement. */
export async function findingFigures(bugs: Record<string, string>): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [name, bug] of Object.entries(bugs)) {
    const searches = await measure(name);
    figures.push(
      {
        name: `${bug}: seeds that find it in 30 s`,
        value: searches.filter(({ found }) => found).length,
        unit: ` of ${searches.length}`,
        atLeast: 0.9 * searches.length,
      },
      { name: "  median time", value: median(searches.map(({ seconds }) => seconds)), unit: " s" },
    );
  }
  return figures;
}
