import { keccak256, solidityPackedKeccak256, ZeroAddress } from "ethers";

import type { Call } from "../abi/calldata";
import { GOVERNOR_ABI } from "../abi/governor";
import type { Sandbox } from "./sandbox";

/** The timelock through which a Governor acts, if the address is such a Governor. */
export async function timelockOf(to: string, sandbox: Sandbox): Promise<string | undefined> {
  const governor = { to, abi: GOVERNOR_ABI };
  if (!(await sandbox.read({ ...governor, name: "COUNTING_MODE" }))) return undefined;
  const [timelock] = (await sandbox.read<[string]>({ ...governor, name: "timelock" })) ?? [];
  return timelock === ZeroAddress ? undefined : timelock;
}

/**
 * A Governor takes a call from its timelock only if its own `execute` has put the call's hash in a
 * queue. This fills that queue as `execute` would.
 */
export async function announceCalls(
  timelock: string,
  calls: readonly Call[],
  sandbox: Sandbox,
): Promise<void> {
  for (const to of new Set(calls.map((call) => call.to))) {
    if ((await timelockOf(to, sandbox)) !== timelock) continue;
    // `relay` fails on the empty queue, so the last slot that it reads holds the queue's two ends.
    const relay = { from: timelock, to, abi: GOVERNOR_ABI, name: "relay", args: [to, 0, "0x"] };
    const ends = await sandbox.lastSlotOf(relay);
    if (ends === undefined || (await sandbox.storage(to, ends)) !== 0n) continue;

    const own = calls.filter((call) => call.to === to);
    sandbox.setStorage(to, ends, BigInt(own.length) << 128n);
    for (const [index, { data }] of own.entries()) {
      const slot = solidityPackedKeccak256(["uint256", "uint256"], [index, ends + 1n]);
      sandbox.setStorage(to, BigInt(slot), BigInt(keccak256(data)));
    }
  }
}
