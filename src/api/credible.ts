import type { Controller, RegistrationInfo } from "../enforcer/controller";
import { CredibleError } from "../errors";
import { BUILDERS, MODES } from "../project/config";
import type { TaskContext } from "../project/context";
import { ADDRESS } from "../registration/check-options";
import {
  checkField,
  checkFields,
  type Field,
  FUNCTION,
  isRecord,
  oneOf,
} from "../registration/fields";
import { warnOnce } from "../report/console";
import { highlight } from "../report/highlight";
import { backtestApi } from "./backtest";
import type { VerdictListeners } from "./enforcer";
import { fuzzApi } from "./fuzz";
import { queryApi } from "./query";
import type { Session } from "./session";
import type {
  Credible,
  EveryOptions,
  RegisterOptions,
  Registration,
  TransactionLike,
  Verdict,
} from "./types";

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
  const controller = async (): Promise<Controller> => (await session.enforcer()).controller();

  const withRemove = (info: RegistrationInfo): Registration => ({
    ...info,
    remove: async () => (await controller()).remove(info.id),
  });

  async function register(
    options: RegisterOptions | EveryOptions,
    once: boolean,
  ): Promise<Registration> {
    await session.checkClients?.();
    const { info, warnings } = await (await controller()).register(options, once);
    warnings.forEach(warnOnce);
    return withRemove(info);
  }

  async function verdictFor(subject?: Verdict | TransactionLike): Promise<Verdict> {
    if (typeof subject === "object" && "runs" in subject) return subject;
    const verdict = await (
      await controller()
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
    ...queryApi(context),
    register: (options) => register(options, false),
    once: (options) => register(options, true),
    async registerLive(options) {
      const { activeNext } = await import("../backtest/live/current");
      const { runnable, notChecked, warnings } = await activeNext(options, context);
      warnings.forEach(warnOnce);
      const registrations: Registration[] = [];
      for (const each of runnable) registrations.push(await register(each, false));
      return { registrations, notChecked };
    },
    list: async () => (await (await controller()).list()).map(withRemove),
    clear: async () => (await controller()).clear(),
    async setMode(mode) {
      checkField("The mode", mode, oneOf(MODES));
      await (await controller()).setMode(mode);
    },
    async setAnomalyLevel(target, level) {
      checkField("The anomaly level", level, LEVEL);
      const { resolveAddress } = await import("../registration/address");
      await (await controller()).setAnomalyLevel(await resolveAddress("The target", target), level);
    },
    async registry(options = {}) {
      checkFields("options", options, { at: ADDRESS });
      const { resolveAddress } = await import("../registration/address");
      const { checksummed } = await import("../chain/checksum");
      const at = options.at && (await resolveAddress("options.at", options.at));
      return checksummed(await (await controller()).registry(at));
    },
    async setBuilder(builder) {
      checkField("The builder", builder, oneOf(BUILDERS));
      await (await controller()).setBuilder(builder);
    },
    async simulate(transaction) {
      if (typeof transaction === "string") return (await controller()).simulate(transaction);
      const { sendFieldsOf, unreadFieldWarnings } = await import("./send-fields");
      const fields = await sendFieldsOf(transaction);
      const warnings = unreadFieldWarnings(transaction);
      warnings.forEach(warnOnce);
      const verdict = await (await controller()).simulate(fields);
      verdict.warnings.push(...warnings);
      return verdict;
    },
    verdict: async (transaction) => (await controller()).verdict(hashOf(transaction)),
    lastVerdict: async () => (await controller()).verdict(),
    async explain(subject, options) {
      const text = await (await controller()).explain(await verdictFor(subject));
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
      const { BatchBuilder } =
        // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use, yet not async
        require("../batch/builder/builder") as typeof import("../batch/builder/builder");
      return new BatchBuilder(context, options);
    },
  };
}
