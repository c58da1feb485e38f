import { randomUUID } from "node:crypto";

import { z } from "zod";

import type { RpcRequest } from "../../chain/rpc";
import { SolidityAssertion } from "../../engine/assertion/solidity-assertion";
import type { Registration } from "../../engine/registration";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import { MODES } from "../../project/config";
import { resolveAddress } from "../../registration/address";
import { show } from "../../registration/fields";
import { warnOnce } from "../../report/console";
import type { Court } from "../court";
import { infoOf, type OwnGuard } from "../own-guard";
import {
  infoToWire,
  PROTOCOL,
  verdictToWire,
  type WireSource,
  type WireStatus,
  type WireVerdict,
} from "./wire";

/** The most that the parameters of one request may take as JSON. */
const LONGEST_PARAMS = 2_000_000;

const hex = z.string().regex(/^0x[0-9a-f]*$/i, "must be hex");
const name = z.string().min(1).max(1000);

/** There is no `check` here: a client hands the node data and EVM code, never JavaScript. */
const registerOptions = z.strictObject({
  adopter: z.string(),
  assertion: z.union([
    z.string().min(1),
    z.strictObject({ abi: z.array(z.unknown()), bytecode: hex, contractName: name.optional() }),
  ]),
  args: z.array(z.unknown()).optional(),
  fn: name.optional(),
  label: name.optional(),
  gasLimit: z.union([z.number(), hex.min(3).transform(BigInt)]).optional(),
  adopterAbi: z.array(z.unknown()).optional(),
});

type Method = (params: unknown) => Promise<unknown>;

function method<Params extends unknown[]>(
  schema: z.ZodType<Params>,
  run: (...params: Params) => unknown,
): Method {
  return async (params) => {
    const parsed = schema.safeParse(params ?? []);
    if (!parsed.success)
      throw new CredibleError(`Invalid parameters: ${z.prettifyError(parsed.error)}`);
    return (await run(...parsed.data)) ?? null;
  };
}

function sourceOf({ assertion, fn }: Registration): WireSource | undefined {
  if (!(assertion instanceof SolidityAssertion)) return undefined;
  const abi = assertion.abi && (JSON.parse(assertion.abi.formatJson()) as unknown[]);
  return { name: assertion.name, creationCode: assertion.creationCode, abi, fn };
}

function methodsOf(court: Court, guard: OwnGuard): Map<string, Method> {
  const { history } = court;
  const instance = randomUUID();
  const wire = (verdict?: Verdict): WireVerdict | undefined =>
    verdict && verdictToWire(verdict, history.idOf(verdict)!);
  const done = async (work: Promise<void>): Promise<true> => work.then(() => true);

  const register = (once: boolean): Method =>
    method(z.tuple([registerOptions]), async ({ adopter, adopterAbi: abi, ...rest }) => {
      const { info, warnings } = await guard.register(
        { ...rest, adopter: abi ? ({ address: adopter, abi } as { address: string }) : adopter },
        once,
      );
      warnings.forEach(warnOnce);
      return { ...infoToWire(info), warnings };
    });

  return new Map(
    Object.entries({
      credible_status: method(z.tuple([]), (): WireStatus => {
        return {
          protocol: PROTOCOL,
          instance,
          mode: court.mode,
          strict: court.setup.config.strict,
          verdicts: history.newestId,
        };
      }),
      credible_register: register(false),
      credible_once: register(true),
      credible_remove: method(z.tuple([name]), async (id) => {
        const known = (await guard.list()).some((info) => info.id === id);
        await guard.remove(id);
        return known;
      }),
      credible_list: method(z.tuple([]), async () => (await guard.list()).map(infoToWire)),
      credible_export: method(z.tuple([]), async () =>
        (await guard.assertionSet()).registrations.map((each) => ({
          ...infoToWire(infoOf(each, false)),
          source: sourceOf(each),
        })),
      ),
      credible_clear: method(z.tuple([]), () => done(guard.clear())),
      credible_setMode: method(z.tuple([z.enum(MODES)]), (mode) => done(guard.setMode(mode))),
      credible_setAnomalyLevel: method(
        z.tuple([z.string(), z.int().min(0).max(10)]),
        async (target, level) =>
          done(guard.setAnomalyLevel(await resolveAddress("The target", target), level)),
      ),
      credible_simulate: method(
        z.tuple([z.union([hex, z.record(z.string(), z.unknown())])]),
        async (transaction) => wire(await guard.simulate(transaction)),
      ),
      credible_verdict: method(z.tuple([hex.length(66)]), async (hash) =>
        wire(await guard.verdict(hash)),
      ),
      credible_lastVerdict: method(z.tuple([]), async () => wire(await guard.verdict())),
      credible_verdictsSince: method(z.tuple([z.int().min(0)]), (id) =>
        history.since(id).map(({ verdict }) => wire(verdict)),
      ),
      credible_explain: method(z.tuple([z.int().min(1)]), (id) => {
        const record = history.byId(id);
        if (record) return guard.explain(record.verdict);
        throw new CredibleError(`There is no verdict ${id}; only the latest are kept.`);
      }),
    }),
  );
}

/** The `credible_*` JSON-RPC methods, through which clients manage a Hardhat node's registrations. */
export function createServer(
  court: Court,
  guard: OwnGuard,
): (request: RpcRequest) => Promise<unknown> {
  const methods = methodsOf(court, guard);
  return async ({ method: name, params }) => {
    const run = methods.get(name);
    if (run === undefined) {
      throw new CredibleError(
        `There is no method ${show(name)}. Use one of: ${[...methods.keys()].join(", ")}.`,
      );
    }
    const text = JSON.stringify(params ?? []);
    if (text.length > LONGEST_PARAMS) {
      throw new CredibleError(
        `The parameters of ${name} are longer than ${LONGEST_PARAMS} characters.`,
      );
    }
    return run(JSON.parse(text));
  };
}
