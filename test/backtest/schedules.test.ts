import assert from "node:assert/strict";

import { SCHEDULES } from "../../src/backtest/replay/schedules";

describe("hardfork schedules", () => {
  const hardforkAt = (chainId: number, number: number, date: string) =>
    SCHEDULES.get(chainId)!.forkOf({ number, timestamp: Date.parse(date) / 1000 } as any)?.hardfork;

  it("change at the block or the second of an upgrade", () => {
    assert.deepEqual(
      [
        hardforkAt(1, 12_964_999, "2021-08-05"),
        hardforkAt(1, 12_965_000, "2021-08-05"),
        hardforkAt(1, 19_426_586, "2024-03-13T13:55:23Z"),
        hardforkAt(1, 19_426_587, "2024-03-13T13:55:35Z"),
        hardforkAt(11155111, 8_000_000, "2025-03-29"),
        hardforkAt(8453, 11_000_000, "2024-03-14T00:00:00Z"),
        hardforkAt(8453, 11_000_000, "2024-03-14T00:00:01Z"),
      ],
      ["berlin", "london", "shanghai", "cancun", "prague", "shanghai", "cancun"],
    );
  });

  // anvil changes its hardfork at these seconds when it forks such a chain, and so does EDR for the last two.
  const MAINNET = [1704992401, 1710374401, 1720627201, 1746806401];
  const SEPOLIA = [1699981200, 1708534800, 1716998400, 1744905600];
  const OP_FORKS = ["paris", "shanghai", "cancun", "cancun with P-256", "prague with P-256"];

  for (const [chainId, times, first] of [
    [10, MAINNET, 0],
    [8453, MAINNET, 0],
    [11155420, SEPOLIA, 0],
    [84532, SEPOLIA, 0],
    [130, MAINNET, 3],
    [57073, MAINNET, 3],
  ] as const) {
    it(`follow the upgrades of OP-stack chain ${chainId}`, () => {
      function forkAt(timestamp: number) {
        const fork = SCHEDULES.get(chainId)!.forkOf({ number: 2e8, timestamp } as any)!;
        return fork.rip7212 ? `${fork.hardfork} with P-256` : fork.hardfork;
      }
      for (let at = first; at < times.length; at++) {
        assert.deepEqual([times[at] - 1, times[at]].map(forkAt), OP_FORKS.slice(at, at + 2));
      }
    });
  }

  it("have no rules before Byzantium or Bedrock", () => {
    assert.equal(hardforkAt(1, 4_369_999, "2017-10-16"), undefined);
    assert.equal(hardforkAt(10, 105_235_062, "2023-06-06"), undefined);
  });
});
