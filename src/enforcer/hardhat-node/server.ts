import { randomUUID } from "node:crypto";

import { z } from "zod";

import type { RpcRequest } from "../../chain/rpc";
import { SolidityAssertion } from "../../engine/assertion/solidity-assertion";
import type { Registration } from "../../engine/registration";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import { BUILDERS, type CredibleConfig, MODES } from "../../project/config";
import type { RegisterOptions } from "../../project/options";
import { resolveAddress } from "../../registration/address";
import { show } from "../../registration/fields";
import { warnOnce } from "../../report/console";
import type { Controller } from "../controller";
import type { Events, InstanceInfo } from "../events";
import type { ModePolicy } from "../mode-policy";
import { infoOf, infoOfEvery } from "../registration-info";
import type { VerdictHistory } from "../verdict-history";
import { propertyToWire } from "./v-property-params";
import {
  infoToWire,
  PROTOCOL,
  verdictToWire,
  type WireExport,
  type WireSource,
  type WireStatus,
  type WireVerdict,
} from "./wire";

/** The most that the parameters of one request may take as JSON. */
const LONGEST_PARAMS = 2_000_000;

/** How many of the latest instances a client can still ask for. */
const MOST_INSTANCES = 10_000;

const hex = z.string().regex(/^0x[0-9a-f]*$/i, "must be hex");
const name = z.string().min(1).max(1000);

const contract = z.union([
  name,
  z.strictObject({ contractName: name, abi: z.array(z.unknown()), deployedBytecode: z.string() }),
]);

/** There is no `check` here: a client hands the node data, [V] and EVM code, never JavaScript. */
const registerOptions = z.strictObject({
  adopter: z.string().optional(),
  every: z.union([contract, z.array(contract)]).optional(),
  assertion: z
    .union([
      z.string().min(1),
      z.strictObject({ abi: z.array(z.unknown()), bytecode: hex, contractName: name.optional() }),
    ])
    .optional(),
  // A string is never taken for a path, so that no client makes the node read a file.
  property: z
    .union([
      z.string().transform((text) => ({ file: "property", text })),
      z.strictObject({ file: name, text: z.string() }),
    ])
    .optional(),
  bind: z
    .record(name, z.union([name, z.strictObject({ address: name, abi: z.array(z.unknown()) })]))
    .optional(),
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

function methodsOf(
  controller: Controller,
  history: VerdictHistory,
  events: Events,
  mode: ModePolicy,
  { strict }: CredibleConfig,
): Map<string, Method> {
  const instance = randomUUID();
  let instances: (InstanceInfo & { id: number })[] = [];
  events.on("instances", (found) => {
    const last = instances.at(-1)?.id ?? 0;
    const numbered = found.map((each, at) => ({ ...each, id: last + at + 1 }));
    instances = [...instances, ...numbered].slice(-MOST_INSTANCES);
  });
  const wire = (verdict?: Verdict): WireVerdict | undefined =>
    verdict && verdictToWire(verdict, history.idOf(verdict)!);
  const done = async (work: Promise<void>): Promise<true> => work.then(() => true);

  const register = (once: boolean): Method =>
    method(z.tuple([registerOptions]), async ({ adopter, adopterAbi: abi, ...rest }) => {
      const { info, warnings } = await controller.register(
        { ...rest, adopter: abi ? { address: adopter, abi } : adopter } as RegisterOptions,
        once,
      );
      warnings.forEach(warnOnce);
      return { ...infoToWire(info), warnings };
    });

  return new Map(
    Object.entries({
      credible_status: method(z.tuple([]), (): WireStatus => ({
        protocol: PROTOCOL,
        instance,
        mode: mode.current,
        strict,
        verdicts: history.newestId,
        instances: instances.at(-1)?.id ?? 0,
      })),
      credible_register: register(false),
      credible_once: register(true),
      credible_remove: method(z.tuple([name]), async (id) => {
        const known = (await controller.list()).some((info) => info.id === id);
        await controller.remove(id);
        return known;
      }),
      credible_list: method(z.tuple([]), async () => (await controller.list()).map(infoToWire)),
      credible_export: method(z.tuple([]), async (): Promise<WireExport[]> => {
        const { registrations, every = [], memory } = await controller.assertionSet();
        return [
          ...registrations.map((each) => ({
            ...infoToWire(infoOf(each)),
            source: sourceOf(each),
            specification: propertyToWire(each),
          })),
          ...every.map((each) => ({
            ...infoToWire(infoOfEvery(each, memory)),
            source: sourceOf(each.template),
            specification: propertyToWire(each.template),
            contracts: each.contracts,
          })),
        ];
      }),
      credible_instancesSince: method(z.tuple([z.int().min(0)]), (id) =>
        instances.filter((each) => each.id > id),
      ),
      credible_registry: method(z.array(z.string()).max(1), async (...[at]) =>
        controller.registry(at && (await resolveAddress("The registry's address", at))),
      ),
      credible_setBuilder: method(z.tuple([z.enum(BUILDERS)]), (builder) =>
        done(controller.setBuilder(builder)),
      ),
      credible_builder: method(z.tuple([]), async () => {
        const { builder, registries } = await controller.assertionSet();
        return { builder, registries };
      }),
      credible_clear: method(z.tuple([]), () => done(controller.clear())),
      credible_setMode: method(z.tuple([z.enum(MODES)]), (chosen) =>
        done(controller.setMode(chosen)),
      ),
      credible_setAnomalyLevel: method(
        z.tuple([z.string(), z.int().min(0).max(10)]),
        async (target, level) =>
          done(controller.setAnomalyLevel(await resolveAddress("The target", target), level)),
      ),
      credible_simulate: method(
        z.tuple([z.union([hex, z.record(z.string(), z.unknown())])]),
        async (transaction) => wire(await controller.simulate(transaction)),
      ),
      credible_verdict: method(z.tuple([hex.length(66)]), async (hash) =>
        wire(await controller.verdict(hash)),
      ),
      credible_lastVerdict: method(z.tuple([]), async () => wire(await controller.verdict())),
      credible_verdictsSince: method(z.tuple([z.int().min(0)]), (id) =>
        history.since(id).map(({ verdict }) => wire(verdict)),
      ),
      credible_explain: method(z.tuple([z.int().min(1)]), (id) => {
        const record = history.byId(id);
        if (record) return controller.explain(record.verdict);
        throw new CredibleError(`There is no verdict ${id}; only the latest are kept.`);
      }),
    }),
  );
}

/** The `credible_*` JSON-RPC methods, through which clients manage a Hardhat node's registrations. */
export function createServer(
  ...parts: Parameters<typeof methodsOf>
): (request: RpcRequest) => Promise<unknown> {
  const methods = methodsOf(...parts);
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
