import { getAddress } from "ethers";

import { type Address, toHex } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { HARDHAT_CONSOLE } from "../../engine/addresses";
import { consoleLine } from "../../engine/assertion/hardhat-console";
import { formatValue } from "../../engine/revert-reason";
import type { KnownContract } from "../../report/catalog";
import { decodeCall, decodeLog } from "../../report/decode";
import { explain } from "../../report/explain";
import { printable } from "../../report/text";
import type { ReportContext } from "../../report/report-context";
import { CL_FUNCTIONS } from "../cheatcodes/credible";
import type { CallNode } from "../runtime/call-tree";
import { CHEATCODES } from "../runtime/forge-defaults";
import { describeFailure } from "../runtime/errors";
import type { TestRun } from "../runtime/test-run";

/** A longer trace loses its middle. */
const HEAD_LINES = 40;
const TAIL_LINES = 160;

/** The cheatcodes whose arguments or results may be keys. */
const HANDLES_SECRETS =
  /^(env|setEnv|rpc|backtest|sign|addr|deriveKey|rememberKey|create(Wallet|\w*Fork))/;

/** Long data is cut, and a URL loses all but its host, since the rest may be a key. */
function sanitize(line: string): string {
  return printable(line)
    .replace(/(0x[0-9a-f]{64})[0-9a-f]{72,}/g, "$1…")
    .replace(/\b((?:http|ws)s?:\/\/)(?:[^\s"/]*@)?([^\s"/?]+)[^\s"]*/gi, "$1$2/…");
}

class TraceWriter {
  constructor(
    private readonly run: TestRun,
    private readonly context: ReportContext,
  ) {}

  async lines(node: CallNode): Promise<string[]> {
    if (node.address === HARDHAT_CONSOLE) {
      return [sanitize(`console.log: ${consoleLine(node.input) ?? toHex(node.input)}`)];
    }
    const { call, result } = this.describe(node);
    const inside: string[] = [];
    if (node.judgement) inside.push(...(await explain(node.judgement, this.context)).split("\n"));
    for (const step of node.steps) {
      for (const line of "topics" in step ? [this.event(step)] : await this.lines(step))
        inside.push(line);
    }
    const notes = [
      ...(node.value > 0n ? [`value: ${node.value}`] : []),
      ...(node.kind === "delegatecall" ? ["delegatecall"] : []),
      ...(node.ending?.gasUsed ? [`gas: ${node.ending.gasUsed}`] : []),
    ];
    const head = sanitize(notes.length > 0 ? `${call} [${notes.join(", ")}]` : call);
    if (inside.length === 0) return [result === "" ? head : `${head} → ${sanitize(result)}`];
    return [head, ...inside.map((line) => `│ ${line}`), `└ ${sanitize(result || "ok")}`];
  }

  private describe({ kind, address, input, ending }: CallNode): { call: string; result: string } {
    const { catalog } = this.run.context;
    const data = toHex(input);
    const failure =
      ending === undefined
        ? "interrupted"
        : ending.error && `reverted: ${describeFailure(catalog, ending)}`;
    if (kind === "create") {
      const name = catalog.identifyCreation(data)?.name ?? "contract";
      return { call: `new ${name}`, result: failure ?? (address ? getAddress(address) : "") };
    }
    const output = ending && !failure ? toHex(ending.output) : "0x";
    const decoded = decodeCall(catalog, { data, output }, [this.contractAt(address!)?.abi]);
    const isCl = address === CHEATCODES && CL_FUNCTIONS.has(decoded?.fragment.name ?? "");
    const target = isCl ? "cl" : this.nameOf(address!);
    if (decoded === undefined) {
      const shown = address === CHEATCODES ? data.slice(0, 10) : data;
      return {
        call: `${target}.call(${shown})`,
        result: failure ?? (output === "0x" ? "" : output),
      };
    }
    const { name } = decoded.fragment;
    const list = (values: readonly unknown[] = []): string =>
      address === CHEATCODES && HANDLES_SECRETS.test(name) && values.length > 0
        ? "…"
        : values.map(formatValue).join(", ");
    return {
      call: `${target}.${name}(${list(decoded.args)})`,
      result: failure ?? list(decoded.result),
    };
  }

  private event(log: Log): string {
    const decoded = decodeLog(this.run.context.catalog, log, [this.contractAt(log.address)?.abi]);
    const args: readonly unknown[] = decoded?.args ?? [...log.topics, log.data];
    return sanitize(`emit ${decoded?.fragment.name ?? "log"}(${args.map(formatValue).join(", ")})`);
  }

  private contractAt(address: Address): KnownContract | undefined {
    const initcode = this.run.cheats.creations.get(address);
    return initcode === undefined ? undefined : this.run.context.catalog.identifyCreation(initcode);
  }

  private nameOf(address: Address): string {
    if (address === CHEATCODES) return "vm";
    return (
      this.run.cheats.labels.get(address) ?? this.contractAt(address)?.name ?? getAddress(address)
    );
  }
}

/** The calls of a run, as a tree of lines. */
export async function traceOf(run: TestRun, context: ReportContext): Promise<string | undefined> {
  const { root, omitted } = run.calls;
  if (root === undefined) return undefined;
  const lines = await new TraceWriter(run, context).lines(root);
  const excess = lines.length - HEAD_LINES - TAIL_LINES;
  if (excess > 1) lines.splice(HEAD_LINES, excess, `… ${excess} lines`);
  if (omitted > 0) lines.push(`The last ${omitted} calls and events were not recorded.`);
  return lines.join("\n");
}
