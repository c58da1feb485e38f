// The check, the warning or both that each observed value gets.
import { ZeroAddress } from "ethers";

import { CredibleError } from "../../errors";
import { amountOf, type Observation } from "../simulation/effects/observer";
import type { Effect } from "../simulation/result";
import type { Getter } from "../simulation/sandbox";

export const EXPIRED = "Batch expired";

export interface BoundOptions {
  readonly coin: string;
  /** How far a balance may fall short, in hundredths of a percent of its change. */
  readonly tolerance: bigint;
  /** How far the coin may fall short besides, in wei. */
  readonly slack: bigint;
  /** The same for tokens, by address. */
  readonly tokenSlack: ReadonlyMap<string, bigint>;
  /** Whether a balance that the batch does not change goes without a bound. */
  readonly skipUntouched: boolean;
  /** The last time at which the batch may run. */
  readonly expires?: bigint;
}

export interface Bounds {
  /** Each is the body of an `assert` step. */
  readonly assertions: object[];
  readonly warnings: string[];
  readonly unbounded: string[];
}

interface Bound {
  readonly assertion?: object;
  readonly warning?: string;
  readonly unbounded?: string;
}

type Rule = (observation: Observation, safe: string, options: BoundOptions) => Bound;

const RULES: Record<Effect["kind"], Rule> = {
  coin: boundBalance,
  token: boundBalance,
  erc1155: (balance, safe, options) => ({
    ...boundBalance(balance, safe, options),
    ...((balance.change as bigint) < 0n && {
      warning: changeOf({ ...balance, subject: `Safe's ${balance.subject}` }),
    }),
  }),
  nft(owner, safe) {
    const leaves = owner.old?.[0] === safe && owner.changed;
    // The id of a new NFT often depends on who mints first, so only the count of them is bounded.
    const assertion = owner.old && pin(owner, "Unexpected NFT owner");
    return { assertion, warning: leaves ? changeOf(owner) : undefined };
  },
  allowance(allowance) {
    const { getter, now, subject, unlimited, onlySpent } = allowance;
    if (onlySpent || !now) return {};
    if (!unlimited) {
      return { assertion: { ...callOf(getter), lte: now[0], message: "Allowance too high" } };
    }
    const spender = getter?.args?.[1] as string;
    return {
      warning: `The batch leaves ${spender} an unlimited allowance of the Safe's token ${getter?.to}.`,
      unbounded: `the ${subject}`,
    };
  },
  operator: (approval) =>
    approval.now?.[0]
      ? {
          warning: `The batch leaves an ${approval.subject}: it can take each of the Safe's, at any time.`,
          unbounded: `the ${approval.subject}`,
        }
      : { assertion: pin(approval, "Unexpected operator") },
  nftApproval: (approval) => ({
    assertion: approval.old && pin(approval, "Unexpected NFT approval"),
    warning: approval.now?.[0] === ZeroAddress ? undefined : changeOf(approval),
  }),
  ownership: (owner) => ({ assertion: pin(owner, "Unexpected owner"), warning: changeOf(owner) }),
  role: (role) => ({ assertion: pin(role, "Unexpected role"), warning: changeOf(role) }),
  // No check can read a storage slot.
  proxy: (slot) => ({ warning: changeOf(slot), unbounded: `the ${slot.subject}` }),
  safe(setting, safe) {
    const name = setting.subject.replace("Safe ", "");
    if (!setting.now) {
      throw new CredibleError(
        `After this batch, ${safe} does not tell its ${name} as a Safe of 1.3.0 or later does, ` +
          "so it cannot be guarded. If it does so now, the batch breaks the Safe: do not sign it.",
      );
    }
    const warning = setting.changed
      ? changeOf({ ...setting, subject: `Safe's ${name}` })
      : undefined;
    return { assertion: pin(setting, `Unexpected ${setting.subject}`), warning };
  },
};

export function boundsOf(
  safe: string,
  observations: readonly Observation[],
  options: BoundOptions,
): Bounds {
  for (const token of options.tokenSlack.keys()) {
    if (!observations.some((seen) => isBalance(seen) && seen.contract === token)) {
      throw new CredibleError(`--token-slack: the batch touches no token ${token}. Remove it.`);
    }
  }
  const bounds = observations.map((seen) => RULES[seen.kind](seen, safe, options));
  const assertions = bounds.flatMap(({ assertion }) => assertion ?? []);
  const warnings = bounds.flatMap(({ warning }) => warning ?? []);
  if (options.expires !== undefined) {
    assertions.push({ block: "timestamp", lte: options.expires, message: EXPIRED });
  }
  warnings.push(
    "The checks hold the Safe to today's state, and its queue cannot be seen from here. If an " +
      "earlier transaction lowers a bounded balance or changes a setting, this batch reverts. " +
      "Allow for a payment with --slack, --token-slack or --skip-untouched, or guard again after it.",
  );
  return { assertions, warnings, unbounded: bounds.flatMap(({ unbounded }) => unbounded ?? []) };
}

function isBalance({ kind }: Observation): boolean {
  return kind === "token" || kind === "erc1155";
}

/** Lower bounds only: anyone could fail an upper bound by sending funds to the Safe. */
function boundBalance(balance: Observation, safe: string, options: BoundOptions): Bound {
  const { kind, getter, subject, changed, change = 0n } = balance;
  const unbounded = `the Safe's ${subject}`;
  if (!balance.now) return { warning: `After the batch, ${unbounded} cannot be read.`, unbounded };
  const now = amountOf(balance.now);
  if (!changed && now === 0n) return {};
  if (!changed && options.skipUntouched) return { unbounded };

  const slack = getter ? (options.tokenSlack.get(getter.to) ?? 0n) : options.slack;
  const gte = now - ((change < 0n ? -change : change) * options.tolerance) / 10_000n - slack;
  if (gte <= 0n) return { warning: `No bound protects ${unbounded}: it may all go.`, unbounded };
  // A symbol comes from the chain, so it stays out of what the Safe app shows.
  const id = kind === "erc1155" ? ` #${getter?.args?.[1] as bigint}` : "";
  const message = `${getter ? `token ${getter.to}${id}` : subject} balance too low`;
  return { assertion: { ...(getter ? callOf(getter) : { balance: safe }), gte, message } };
}

function pin({ getter, now }: Observation, message: string): object | undefined {
  return now && { ...callOf(getter), eq: now.length === 1 ? now[0] : now, message };
}

function changeOf({ subject, before, after }: Effect): string {
  return `The batch changes the ${subject} from ${before} to ${after}.`;
}

function callOf(getter: Getter | undefined): object {
  const { to, abi, name, args } = getter as Getter;
  return { to, function: abi.getFunction(name)?.format("full"), args };
}
