import type { Guard, RegistrationInfo } from "../enforcer/guard";
import { CredibleError } from "../errors";
import { MODES } from "../project/config";
import type { TaskContext } from "../project/context";
import { checkField, type Field, FUNCTION, isRecord, oneOf } from "../registration/fields";
import { warnOnce } from "../report/console";
import { highlight } from "../report/highlight";
import { noteFunctions } from "../summary/collector";
import { backtestApi } from "./backtest";
import type { VerdictListeners } from "./enforcer";
import { fuzzApi } from "./fuzz";
import { sightings } from "./matchers/sightings";
import type { Session } from "./session";
import type { Credible, RegisterOptions, Registration, TransactionLike, Verdict } from "./types";

const LEVEL: Field = {
  expected: "a whole number from 0 to 10",
  accepts: (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 10,
};
const HASH: Field = {
  expected: "a transaction's hash, response or receipt",
  accepts: (value) => typeof value === "string" && /^0x[0-9a-f]{64}$/i.test(value),
};

function hashOf(transaction: TransactionLike): string {
  const fields: Record<string, unknown> = isRecord(transaction) ? transaction : {};
  const hash = fields.hash ?? fields.transactionHash ?? transaction;
  checkField("The transaction", hash, HASH);
  return hash as string;
}

/** The `credible` namespace for one network. Each method loads what it needs when it is called. */
export function createCredible(
  session: Session,
  context: TaskContext,
  listeners: VerdictListeners,
): Credible {
  const guard = async (): Promise<Guard> => (await session.enforcer()).guard();

  const withRemove = (info: RegistrationInfo): Registration => ({
    ...info,
    remove: async () => (await guard()).remove(info.id),
  });

  async function register(options: RegisterOptions, once: boolean): Promise<Registration> {
    const { info, warnings } = await (await guard()).register(options, once);
    warnings.forEach(warnOnce);
    // A node in another process sends no "registered" event.
    const functions = info.triggers.map(({ fn }) => fn);
    noteFunctions(info.label, functions);
    sightings.name(info.label, info.assertion, functions);
    return withRemove(info);
  }

  async function verdictFor(subject?: Verdict | TransactionLike): Promise<Verdict> {
    if (typeof subject === "object" && "runs" in subject) return subject;
    const verdict = await (
      await guard()
    ).verdict(subject === undefined ? undefined : hashOf(subject));
    if (verdict) return verdict;
    throw new CredibleError(
      "That transaction has no verdict: it waits in the mempool, was sent with nothing registered, or is too old.",
    );
  }

  const off: Credible["off"] = (_event, listener) => void listeners.delete(listener);

  return {
    ...backtestApi(context),
    ...fuzzApi(context),
    register: (options) => register(options, false),
    once: (options) => register(options, true),
    list: async () => (await (await guard()).list()).map(withRemove),
    clear: async () => (await guard()).clear(),
    async setMode(mode) {
      checkField("The mode", mode, oneOf(MODES));
      await (await guard()).setMode(mode);
    },
    async setAnomalyLevel(target, level) {
      checkField("The anomaly level", level, LEVEL);
      const { resolveAddress } = await import("../registration/address");
      await (await guard()).setAnomalyLevel(await resolveAddress("The target", target), level);
    },
    async simulate(transaction) {
      const { sendFieldsOf } = await import("./send-fields");
      return (await guard()).simulate(
        typeof transaction === "string" ? transaction : await sendFieldsOf(transaction),
      );
    },
    verdict: async (transaction) => (await guard()).verdict(hashOf(transaction)),
    lastVerdict: async () => (await guard()).verdict(),
    async explain(subject, options) {
      const text = await (await guard()).explain(await verdictFor(subject));
      return options?.color ? highlight(text) : text;
    },
    on(event, listener) {
      checkField("The event", event, oneOf(["verdict"]));
      checkField("The listener", listener, FUNCTION);
      listeners.add(listener);
      return () => off(event, listener);
    },
    off,
    batch(options) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use, yet not async
      const { BatchBuilder } = require("../batch/builder") as typeof import("../batch/builder");
      return new BatchBuilder(context, options);
    },
  };
}
