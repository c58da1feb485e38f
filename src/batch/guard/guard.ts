import { getAddress, MaxUint256 } from "ethers";

import { toAddress } from "../../chain/hex";
import { CredibleError } from "../../errors";
import type { Batch, Step } from "../steps/batch";
import { Field } from "../input/field";
import { TOKEN_ABI } from "../abi/tokens";
import { StepList } from "../steps/read-steps";
import { SAFE_ABI, SAFE_CONTROLS } from "../abi/safe";
import type { Getter } from "../simulation/sandbox";
import type { Simulated } from "../simulation/simulate";

export interface GuardOptions {
  readonly deployment: string;
  /** How far a balance may fall short, in hundredths of a percent of its change. */
  readonly tolerance: bigint;
}

export interface Guarded {
  readonly batch: Batch;
  readonly added: readonly Step[];
  /** What the batch does that a signer must not overlook. */
  readonly changes: readonly string[];
}

const APPROVAL = TOKEN_ABI.getEvent("Approval")?.topicHash;

/** Appends checks that hold the batch to the effects that it had in a simulation. */
export async function guardBatch(
  batch: Batch,
  simulated: Simulated,
  options: GuardOptions,
): Promise<Guarded> {
  const safe = batch.from as string;
  const changes: string[] = [];
  const assertions = [
    ...(await boundBalances(batch, simulated, options, changes)),
    ...(await boundAllowances(safe, simulated, changes)),
    ...(await pinControls(safe, simulated, changes)),
  ];

  const list = new StepList(options.deployment);
  const place = { source: batch.source, path: "added" };
  for (const assert of assertions) list.add(Field.of({ assert }, place));
  // Guarding twice adds nothing.
  const last = batch.steps.slice(batch.steps.findLastIndex(({ check }) => !check) + 1);
  const added = list.steps
    .filter((step) => !last.some(({ to, data }) => to === step.to && data === step.data))
    .map((step, index) => ({ ...step, number: batch.steps.length + index + 1 }));
  return { batch: { ...batch, steps: [...batch.steps, ...added] }, added, changes };
}

/** Lower bounds only: anyone could fail an upper bound by sending funds to the Safe. */
async function boundBalances(
  { from: safe = "", steps }: Batch,
  { before, after, judgement }: Simulated,
  { tolerance }: GuardOptions,
  changes: string[],
): Promise<object[]> {
  const assertions: object[] = [];
  const bound = (asset: string, old: bigint, now: bigint, subject: object): void => {
    const change = now > old ? now - old : old - now;
    const gte = now - (change * tolerance) / 10_000n;
    if (gte > 0n) assertions.push({ ...subject, gte, message: `${asset} balance too low` });
    else if (change > 0n) changes.push(`No bound protects the Safe's ${asset}: it may all go.`);
  };
  bound("ETH", await before.balance(safe), await after.balance(safe), { balance: safe });

  // Not only the senders of Transfer logs: WETH, for one, logs a deposit otherwise.
  const loggers = judgement.trace.logs.map(({ address }) => getAddress(address));
  const targets = steps.filter(({ check }) => !check).map(({ to }) => to);
  for (const to of new Set([...targets, ...loggers])) {
    const getter = { to, abi: TOKEN_ABI, name: "balanceOf", args: [safe] };
    const [now] = (to === safe ? undefined : await after.read<[bigint]>(getter)) ?? [];
    const [old = 0n] = (await before.read<[bigint]>(getter)) ?? [];
    if (now !== undefined) bound(`token ${to}`, old, now, callOf(getter));
  }
  return assertions;
}

async function boundAllowances(
  safe: string,
  { after, judgement }: Simulated,
  changes: string[],
): Promise<object[]> {
  const assertions = new Map<string, object>();
  for (const { address, topics } of judgement.trace.logs) {
    const [event, owner = "0x0", spender = "0x0"] = topics;
    // An NFT's approval has a fourth topic.
    if (event !== APPROVAL || topics.length !== 3 || BigInt(owner) !== BigInt(safe)) continue;
    const args = [safe, toAddress(BigInt(spender))];
    const getter = { to: address, abi: TOKEN_ABI, name: "allowance", args };
    const [lte] = (await after.read<[bigint]>(getter)) ?? [];
    if (lte === MaxUint256) {
      const [token, holder] = [address, args[1] as string].map((text) => getAddress(text));
      changes.push(
        `The batch leaves ${holder} an unlimited allowance of the Safe's token ${token}.`,
      );
    }
    if (lte === undefined || lte === MaxUint256) continue;
    assertions.set(address + spender, { ...callOf(getter), lte, message: "Allowance too high" });
  }
  return [...assertions.values()];
}

async function pinControls(
  safe: string,
  { before, after }: Simulated,
  changes: string[],
): Promise<object[]> {
  const assertions: object[] = [];
  for (const { label: control, name, args } of SAFE_CONTROLS) {
    const getter = { to: safe, abi: SAFE_ABI, name, args };
    const [old, now] = [await before.read(getter), await after.read(getter)];
    if (!now) {
      throw new CredibleError(
        `After this batch, ${safe} does not tell its ${control} as a Safe of 1.3.0 or later does, ` +
          "so it cannot be guarded. If it does so now, the batch breaks the Safe: do not sign it.",
      );
    }
    if (String(old) !== String(now)) {
      changes.push(`The batch changes the Safe's ${control} from ${show(old)} to ${show(now)}.`);
    }
    const eq = now.length === 1 ? now[0] : now;
    assertions.push({ ...callOf(getter), eq, message: `Unexpected Safe ${control}` });
  }
  return assertions;
}

function show([value]: unknown[] = []): string {
  if (Array.isArray(value)) return `[${value.join(", ")}]`;
  return typeof value === "string" ? getAddress(toAddress(BigInt(value))) : String(value);
}

function callOf({ to, abi, name, args }: Getter): object {
  return { to, function: abi.getFunction(name)?.format("full"), args };
}
