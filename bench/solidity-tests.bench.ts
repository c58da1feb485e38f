import fs from "node:fs";
import path from "node:path";

import { assembleProject, credibleTest, forgeTest } from "../test/solidity-tests/foundry-project";
import { fixture, ROOT } from "../test/support/hardhat";
import { compile } from "./compile";
import type { Figure } from "./figure";
import { median, ratio, startSide } from "./sides";

const BARE = fixture("bench");

const OPTIMIZED = {
  FOUNDRY_PROFILE: "bench",
  FIXTURE_CONFIG: JSON.stringify({
    solidity: {
      version: "0.8.39",
      settings: { evmVersion: "osaka", optimizer: { enabled: true } },
    },
  }),
};

const MILLISECONDS = { s: 1e3, ms: 1, µs: 1e-3, us: 1e-3, ns: 1e-6 };

/** forge writes a duration as "1ms 20µs 300ns". */
function millisecondsOf(duration: string): number {
  const parts = [...duration.matchAll(/(\d+)([^\d\s]+)/g)];
  return parts.reduce((sum, [, count, unit]) => sum + Number(count) * MILLISECONDS[unit], 0);
}

/** Our time over forge's, by what each reports for the tests themselves. forge gets one thread. */
async function overForge(root: string, filter: string[], env: object): Promise<number> {
  const ratios = [];
  for (let round = 0; round < 5; round++) {
    const ours = (await credibleTest(root, filter, env)).results;
    const theirs = await forgeTest(root, [...filter, "--threads", "1"], env);
    const sum = (results: object, time: (result) => number) =>
      Object.values(results).reduce((total, result) => total + time(result), 0);
    ratios.push(
      sum(ours, (result) => result.milliseconds) /
        sum(theirs, (result) => millisecondsOf(result.duration)),
    );
  }
  return median(ratios);
}

export default async function (): Promise<Figure[]> {
  await compile(BARE);
  const root = assembleProject("bench");
  try {
    fs.copyFileSync(
      path.join(BARE, "contracts", "Workloads.sol"),
      path.join(root, "bench", "Workloads.sol"),
    );
    const openZeppelin = path.join(ROOT, "node_modules", "@openzeppelin", "contracts");
    fs.cpSync(openZeppelin, path.join(root, "lib", "openzeppelin-contracts", "contracts"), {
      recursive: true,
    });
    fs.appendFileSync(
      path.join(root, "remappings.txt"),
      "@openzeppelin/=lib/openzeppelin-contracts/\n",
    );

    const armed = startSide(path.join(root, "bench", "worker.js"), { cwd: root, env: OPTIMIZED });
    const bare = startSide(path.join(BARE, "worker.js"), {
      cwd: BARE,
      env: { WORKLOAD: "deposit", PLAIN: "1" },
    });
    return [
      {
        name: "a test that arms one assertion and deposits, over a bare deposit",
        value: await ratio(armed, bare, 60, 15),
        unit: "x",
        atMost: 5,
      },
      {
        name: "2,000 fuzzed deposits, over forge test",
        value: await overForge(root, ["--match-test", "testFuzz_unarmed"], OPTIMIZED),
        unit: "x",
        atMost: 7,
      },
      {
        name: "the tests of the cheatcodes, each once, over forge test",
        value: await overForge(root, [], { FOUNDRY_PROFILE: "forge" }),
        unit: "x",
      },
    ];
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
