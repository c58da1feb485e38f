import type { Controller, RegistrationInfo } from "../../enforcer/controller";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import { isRecord, show } from "../../registration/fields";
import { failureLine } from "../../report/text";
import { sightings } from "./sightings";

/** What became of the subject of an `expect`. */
export interface Outcome {
  /** Absent when the transaction was not judged, or reverted before it could be. */
  readonly verdict?: Verdict;
  /** Set when the transaction failed by itself. */
  readonly reverted?: string;
  readonly registrations: readonly RegistrationInfo[];
  /** The whole explanation, or nothing when there is none. */
  explain(): Promise<string>;
}

function isVerdict(value: unknown): value is Verdict {
  return isRecord(value) && typeof value.status === "string" && Array.isArray(value.runs);
}

async function controllerOf(subject?: Verdict | string): Promise<Controller> {
  const network = sightings.networkOf(subject);
  if (network) return network.controller();
  throw new CredibleError(
    "No network of this process runs hardhat-credible. Add the plugin to the Hardhat config.",
  );
}

async function outcome(
  controller: Controller,
  verdict?: Verdict,
  reverted?: string,
): Promise<Outcome> {
  const registrations = await controller.list();
  for (const { label, assertion, triggers } of registrations)
    sightings.name(
      label,
      assertion,
      triggers.map(({ fn }) => fn),
    );
  return {
    verdict,
    reverted:
      reverted ?? (verdict?.status === "reverted" ? 'its verdict is "reverted"' : undefined),
    registrations,
    explain: async () => (verdict ? controller.explain(verdict).catch(() => "") : ""),
  };
}

async function ofVerdict(verdict: Verdict): Promise<Outcome> {
  return outcome(await controllerOf(verdict), verdict);
}

/** ethers and viem wrap the provider's error in their own. */
function causesOf(error: unknown): Record<string, unknown>[] {
  const chain: Record<string, unknown>[] = [];
  for (let link = error; isRecord(link) && !chain.includes(link); link = link.cause ?? link.error)
    chain.push(link);
  return chain;
}

/** The line in which Hardhat, another node, ethers or viem says that a transaction failed. */
const REVERT =
  /^.*(VM Exception|(execution|transaction|function "[^"]*") reverted|missing revert data|ran out of gas).*$/im;

/** Any error but a violation or a revert is the test's own, and is thrown on. */
async function ofRejection(error: unknown): Promise<Outcome> {
  const causes = causesOf(error);
  const carried = causes.map(({ verdict }) => verdict).find(isVerdict);
  if (carried) return ofVerdict(carried);

  const controller = await controllerOf();
  const text = causes.map(({ message }) => `${String(message)}\n`).join("");
  // From a node only the message arrives, and its first line names the run that failed.
  const latest = await controller.verdict();
  const remote = [...(latest ? [latest] : []), ...sightings.remoteViolations].findLast(
    ({ runs }) => {
      const failed = runs.find((run) => run.outcome !== "passed");
      return failed !== undefined && text.includes(`${failureLine(failed)}\n`);
    },
  );
  if (remote) return ofVerdict(remote);

  const revert = REVERT.exec(text);
  if (!revert || causes.some((cause) => cause instanceof CredibleError)) throw error;
  // A property may have judged the revert, if the transaction was mined.
  const hash = causes.flatMap(minedHashesOf)[0];
  const verdict = hash === undefined ? undefined : await controller.verdict(hash);
  return outcome(controller, verdict?.runs.length ? verdict : undefined, revert[0]);
}

/** Where Hardhat, its node and ethers put the hash of a transaction that was mined and failed. */
function minedHashesOf({ transactionHash, data, receipt }: Record<string, unknown>): string[] {
  const inData = isRecord(data) && (data.txHash ?? data.transactionHash);
  const places = [transactionHash, inData, isRecord(receipt) && receipt.hash];
  return places.filter((hash) => typeof hash === "string");
}

function hashOf(value: unknown): string {
  const fields = isRecord(value) ? value : {};
  if (typeof fields.deploymentTransaction === "function")
    return hashOf((fields as { deploymentTransaction(): unknown }).deploymentTransaction());
  const hash = fields.hash ?? fields.transactionHash ?? value;
  if (typeof hash === "string" && /^0x[0-9a-f]{64}$/i.test(hash)) return hash.toLowerCase();
  throw new CredibleError(
    `Expected a transaction, its hash, its receipt or a verdict, not ${show(value)}. ` +
      "A view function or a staticCall sends nothing, so nothing judges it.",
  );
}

export async function outcomeOf(subject: unknown): Promise<Outcome> {
  let value: unknown;
  try {
    value = await subject;
  } catch (error) {
    return ofRejection(error);
  }
  if (isVerdict(value)) return ofVerdict(value);
  const hash = hashOf(value);
  const controller = await controllerOf(hash);
  return outcome(controller, await controller.verdict(hash));
}
