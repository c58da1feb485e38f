// Warnings for what a transaction does to an adopter where its triggers cannot see it.
import { checksummed } from "../../chain/checksum";
import type { Address } from "../../chain/hex";
import type { ExecutedTransaction } from "../executed-transaction";
import type { Instance } from "../instances";
import { BEACON_SLOT, IMPLEMENTATION_SLOT, implementationsOf } from "../proxies";
import { delegateOf, mayBeBeacon } from "../reachability";
import type { Registration } from "../registration";
import { START } from "../trace/trace";
import type { Transfer } from "../trace/transfers";
import { describeTrigger } from "./describe";
import { tokenBalance } from "./flow-history";

/** Looks at one transaction, for one registration after another. */
export class MissedTriggers {
  readonly warnings = new Set<string>();
  /** By implementation: the accounts that ran its code on their own storage. */
  private readonly proxies = new Map<Address, Set<Address>>();
  /** The accounts whose ERC-1967 implementation or beacon slot was written. */
  private readonly upgraded = new Set<Address>();
  private beaconChanged?: boolean;

  /** @param instances Those that the transaction has shown or created. */
  constructor(
    private readonly executed: ExecutedTransaction,
    private readonly transfers: readonly Transfer[],
    private readonly registrations: readonly Registration[],
    private readonly instances: readonly Instance[],
  ) {
    for (const write of executed.index.trace.journal) {
      if (
        write.kind === "storage" &&
        (write.slot === IMPLEMENTATION_SLOT || write.slot === BEACON_SLOT)
      )
        this.upgraded.add(write.address);
    }
    for (const { frame } of executed.index.trace.calls) {
      const { codeAddress, target } = frame;
      if (codeAddress === target) continue;
      this.proxies.set(codeAddress, (this.proxies.get(codeAddress) ?? new Set()).add(target));
    }
  }

  /** False where `inspect` is known to find nothing, as it is for most registrations. */
  mayConcern({ adopter, bindings }: Registration): boolean {
    return (
      this.beaconChanged !== false ||
      this.executed.index.trace.transaction.authorizationList !== undefined ||
      this.proxies.has(adopter) ||
      this.upgraded.has(adopter) ||
      bindings.some(({ trigger }) => "token" in trigger)
    );
  }

  /** @param ran Whether any function of the registration ran. */
  async inspect(registration: Registration, ran: boolean): Promise<void> {
    this.proxiesOf(registration);
    this.innerCallsOf(registration);
    const { adopter, bindings } = registration;
    const tokens = bindings.flatMap(({ trigger }) => ("token" in trigger ? [trigger.token] : []));
    for (const token of new Set(tokens)) await this.tokenOf(registration, token);
    const change = ran ? undefined : await this.logicChangeOf(adopter);
    if (change !== undefined) {
      this.warn(
        registration,
        `did not run, although ${change} replaced the logic of its adopter ${checksummed(adopter)}.`,
      );
    }
  }

  private warn({ label }: Registration, text: string): void {
    this.warnings.add(`${label} ${text}`);
  }

  private proxiesOf(registration: Registration): void {
    const { adopter, assertion } = registration;
    for (const proxy of this.proxies.get(adopter) ?? []) {
      const isGuarded =
        this.registrations.some(
          (other) => other.adopter === proxy && other.assertion.name === assertion.name,
        ) ||
        this.instances.some(
          ({ of, address }) => address === proxy && of.template.assertion.name === assertion.name,
        );
      if (isGuarded) continue;
      this.warn(
        registration,
        `is registered on ${checksummed(adopter)}, whose code ran for the proxy or clone ` +
          `${checksummed(proxy)}. That fires no trigger. Register it on the proxy.`,
      );
    }
  }

  private innerCallsOf(registration: Registration): void {
    const { index } = this.executed;
    const { calls, transaction } = index.trace;
    for (const { trigger } of registration.bindings) {
      if (trigger.type !== "transaction" || trigger.target === undefined) continue;
      if (trigger.selector === undefined && transaction.to === trigger.target) continue;
      const isMissed = index.callsTo(trigger.target, trigger.selector).some((call) => {
        if (call.frame === index.trace.root || call.kind === "staticcall") return false;
        // A proxy that passes its calldata on makes no call of its own.
        const parent = call.parentId === undefined ? undefined : calls[call.parentId];
        return call.kind !== "delegatecall" || parent?.selector !== call.selector;
      });
      if (!isMissed) continue;
      this.warn(
        registration,
        `waits for a ${describeTrigger(trigger, registration.adopterAbi)}, and does not count ` +
          "the inner call that a contract made there. To judge inner calls, use a call trigger.",
      );
    }
  }

  private async tokenOf(registration: Registration, token: Address): Promise<void> {
    const { executed } = this;
    const { index } = executed;
    const { adopter } = registration;
    const { root, touched } = index.trace;
    const isTouched = touched.includes(adopter);
    if (index.changesTo(token).length === 0) {
      if (isTouched && (await index.stateAt(root.post).account(token)).code.length === 0)
        this.warn(registration, watchedWithoutCode(token));
      return;
    }
    const logged = this.transfers
      .filter((transfer) => transfer.token === token)
      .map(({ from, to, value }) => (to === adopter ? value : 0n) - (from === adopter ? value : 0n))
      .reduce((sum, value) => sum + value, 0n);
    // Many instances may watch one token, and each costs two calls.
    if (registration.isInstance && !isTouched && logged === 0n) return;
    const before = await tokenBalance(executed, START, token, adopter);
    const after = await tokenBalance(executed, root.post, token, adopter);
    if (before === undefined || after === undefined || after - before === logged) return;
    this.warn(
      registration,
      `watches the Transfer events of ${checksummed(token)}, but the balance of its adopter ` +
        `${checksummed(adopter)} moved otherwise than they say, as it does when WETH is wrapped or ` +
        "unwrapped. Its token triggers miss that. Compare balanceOf before and after as well.",
    );
  }

  private async logicChangeOf(adopter: Address): Promise<string | undefined> {
    const { index, rules, block } = this.executed;
    const { root, journal, transaction } = index.trace;
    // A delegation holds even if its transaction fails.
    const [before, after] = [START, { ...root.post, journal: journal.length }].map((mark) =>
      index.stateAt(mark),
    );
    if (transaction.authorizationList?.length) {
      const delegate = delegateOf((await after!.account(adopter)).code);
      if (delegate !== delegateOf((await before!.account(adopter)).code))
        return "an EIP-7702 delegation";
    }
    const slotChanged = this.upgraded.has(adopter);
    if (!slotChanged && !(this.beaconChanged ??= await this.mayHaveChangedBeacon()))
      return undefined;
    const old = await implementationsOf(adopter, { rules, block, state: before! });
    const current = await implementationsOf(adopter, { rules, block, state: after! });
    if (old.length === 0 || old.join() === current.join()) return undefined;
    return slotChanged ? "an upgrade" : "a beacon upgrade";
  }

  private async mayHaveChangedBeacon(): Promise<boolean> {
    const { index } = this.executed;
    for (const address of index.trace.touched) {
      if (index.changesTo(address).length === 0) continue;
      if (mayBeBeacon((await index.stateAt(START).account(address)).code)) return true;
    }
    return false;
  }
}

/** Follows a registration's label. */
export function watchedWithoutCode(token: Address): string {
  return (
    `watches the token ${checksummed(token)}, which has no code, so that trigger never fires. ` +
    "Check the address and the network."
  );
}
