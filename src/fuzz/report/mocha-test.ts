import { getAddress, type ParamType } from "ethers";

import { toQuantity } from "../../chain/hex";
import { isRecord } from "../../registration/fields";
import { type ResolvedSetup, accountAt } from "../setup/resolve-setup";
import type { NamedAccount } from "../setup/targets-and-senders";
import { blocksIn, type Call, calldataOf, type Step } from "../step";
import { fold, type Leaf, leavesOf, RelativeTime } from "../abi-value";
import { describeStep, quoted } from "./describe-step";

export interface TestPlan {
  readonly steps: readonly Step[];
  readonly setup: ResolvedSetup;
  readonly violates: { readonly label: string; readonly fn: string };
  /** The timestamp of the set-up's last block. */
  readonly start: bigint;
  /** Senders who could not pay for gas. */
  readonly unfunded: readonly NamedAccount[];
  /** From the tests' folder, when the set-up is a file. */
  readonly setupPath?: string;
  /** From the project's root, when the case is saved. */
  readonly casePath?: string;
  /** Whether the host has one network, with `hre.credible` and `hre.network.provider`. */
  readonly hasGlobalNetwork: boolean;
}

const DECADE = 3650n * 86_400n;

function has({ given }: NamedAccount, method: string): boolean {
  return isRecord(given) && typeof given[method] === "function";
}

/** Writes calls through the set-up's own ethers contracts, or else as plain JSON-RPC. */
class TestWriter {
  private readonly calls: Call[];
  private readonly senders: NamedAccount[];
  private readonly usesEthers: boolean;

  constructor(private readonly plan: TestPlan) {
    this.calls = plan.steps.filter((step) => step.kind === "call");
    this.senders = [...new Set(this.calls.map(({ sender }) => sender))];
    this.usesEthers = this.calls.every(({ action }) => has(action.target, "getFunction"));
  }

  write(): string {
    const { steps, violates, setupPath } = this.plan;
    const body = this.replay() ?? [
      ...this.preamble(),
      "",
      ...steps.slice(0, -1).flatMap((step) => this.statement(step)),
      ...this.ending(this.calls.at(-1)!),
    ];
    const source =
      setupPath === undefined ? "your set-up function" : `the export of ${quoted(setupPath)}`;
    return [
      `// Needs hre, assert from "node:assert", and as setup ${source}.`,
      `it(${quoted(`is stopped by ${violates.label}.${violates.fn}`)}, async function () {`,
      ...body.map((line) => line && `  ${line}`),
      "});",
    ].join("\n");
  }

  /** A deadline that a hint has signed will soon have passed, and only a replay signs anew. */
  private replay(): string[] | undefined {
    const { steps, setup, start, casePath, hasGlobalNetwork } = this.plan;
    const isTime = (leaf: Leaf): boolean =>
      typeof leaf === "bigint" && leaf >= start && leaf < start + DECADE;
    const expires = this.calls.some(
      ({ action, args }) =>
        action.hint.args !== undefined &&
        leavesOf(action.inputs, args).some(({ value }) => isTime(value)),
    );
    if (!expires || casePath === undefined || !hasGlobalNetwork) return undefined;
    return [
      ...steps.map((step) => `// ${describeStep(step, setup)}`),
      `const { status, report } = await hre.credible.fuzz({ setup, replay: ${quoted(casePath)} });`,
      'assert.equal(status, "violated", report);',
    ];
  }

  private preamble(): string[] {
    const { steps, unfunded, hasGlobalNetwork } = this.plan;
    const impersonated = this.senders.filter((sender) => !this.isSigner(sender));
    const poor = this.senders.filter((sender) => unfunded.includes(sender));
    const waits = steps.some(({ kind }) => kind === "wait");
    const usesStart =
      this.usesEthers &&
      this.calls.some(({ action, args }) =>
        leavesOf(action.inputs, args).some(({ value }) => value instanceof RelativeTime),
      );
    const lines = [`${this.usesEthers ? "const { targets, senders } = " : ""}await setup(hre);`];

    if (waits || usesStart || impersonated.length + poor.length > 0) {
      const target = this.calls[0]!.action.target.expression;
      const provider = this.usesEthers ? `${target}.runner.provider` : "hre.network.provider";
      const remark = this.usesEthers || hasGlobalNetwork ? "" : " // Use the set-up's connection.";
      lines.push(`const provider = ${provider};${remark}`);
    }
    if (waits || usesStart) {
      lines.push(
        'const latest = () => provider.send("eth_getBlockByNumber", ["latest", false]);',
        "const now = async () => Number((await latest()).timestamp);",
      );
    }
    if (waits) {
      lines.push(
        "const wait = async (seconds = 1, blocks = 1) => {",
        '  await provider.send("evm_setNextBlockTimestamp", [(await now()) + seconds - blocks + 1]);',
        '  await provider.send("hardhat_mine", [`0x${blocks.toString(16)}`]);',
        "};",
      );
    }
    if (usesStart) lines.push("const start = await now();");
    for (const sender of impersonated)
      lines.push(`await provider.send("hardhat_impersonateAccount", [${this.addressOf(sender)}]);`);
    for (const sender of poor) {
      const balance = `"${toQuantity(10n ** 22n)}"`;
      lines.push(
        `await provider.send("hardhat_setBalance", [${this.addressOf(sender)}, ${balance}]);`,
      );
    }
    return lines;
  }

  private statement(step: Step): string[] {
    if (step.kind === "wait") {
      const remark = describeStep(step, this.plan.setup);
      return [`await wait(${step.seconds}, ${blocksIn(step)}); // ${remark}`];
    }
    return [...this.remarks(step), `await ${this.send(step)};`];
  }

  /** A simulation gives its verdict in every mode; a send rejects only in the default one. */
  private ending(call: Call): string[] {
    const { violates, hasGlobalNetwork } = this.plan;
    const label = quoted(violates.label);
    if (!hasGlobalNetwork) {
      const rejects = `await assert.rejects(${this.send(call)}, (error) => String(error).includes(${label}));`;
      return [...this.remarks(call), rejects];
    }
    return [
      ...this.remarks(call),
      `const last = ${this.transaction(call)};`,
      "const { runs } = await hre.credible.simulate(last);",
      `assert.ok(runs.some((run) => run.label === ${label} && run.outcome !== "passed"));`,
    ];
  }

  private remarks(call: Call): string[] {
    return this.usesEthers ? [] : [`// ${describeStep(call, this.plan.setup)}`];
  }

  private send(call: Call): string {
    if (!this.usesEthers)
      return `provider.send("eth_sendTransaction", [${this.transaction(call)}])`;
    if (call.action.fragment) return `${this.method(call)}(${this.arguments(call)})`;
    return `${this.signer(call.sender)}.sendTransaction(${this.transaction(call)})`;
  }

  private transaction(call: Call): string {
    const { action, sender, value } = call;
    if (this.usesEthers && action.fragment)
      return `await ${this.method(call)}.populateTransaction(${this.arguments(call, sender)})`;
    const data = action.fragment ? `, data: "${calldataOf(call, this.plan.start)}"` : "";
    const ether = value > 0n ? `, value: "${toQuantity(value)}"` : "";
    return `{ from: ${this.addressOf(sender)}, to: ${this.addressOf(action.target)}${data}${ether} }`;
  }

  private method({ action: { target, name, signature }, sender }: Call): string {
    const contract = `${target.expression}.connect(${this.signer(sender)})`;
    // An overloaded name, or one that ethers uses itself, needs the whole signature.
    const member = (target.given as Record<string, { fragment?: unknown } | undefined>)[name];
    const isPlain =
      target.abi.fragments.filter((each) => "name" in each && each.name === name).length === 1 &&
      member?.fragment !== undefined;
    return isPlain ? `${contract}.${name}` : `${contract}.getFunction(${quoted(signature)})`;
  }

  private arguments({ action, args, value }: Call, from?: NamedAccount): string {
    const leaf = (each: Leaf, { baseType }: ParamType): string => {
      if (each instanceof RelativeTime) return each.toString().replace(/[+-]/, " $& ");
      if (typeof each !== "string") return typeof each === "bigint" ? `${each}n` : String(each);
      if (baseType !== "address") return quoted(each);
      const account = accountAt(this.plan.setup, each);
      return account ? this.addressOf(account) : `"${getAddress(each)}"`;
    };
    const texts = fold(action.inputs, args, leaf, (items) => `[${items.join(", ")}]`);
    const overrides = [
      ...(from ? [`from: ${this.addressOf(from)}`] : []),
      ...(value > 0n ? [`value: ${value}n`] : []),
    ];
    return [...texts, ...(overrides.length > 0 ? [`{ ${overrides.join(", ")} }`] : [])].join(", ");
  }

  private isSigner(sender: NamedAccount): boolean {
    const connected = isRecord(sender.given) && Boolean(sender.given.provider);
    return this.usesEthers && connected && has(sender, "sendTransaction");
  }

  private signer(sender: NamedAccount): string {
    if (this.isSigner(sender)) return sender.expression;
    return `(await provider.getSigner(${this.addressOf(sender)}))`;
  }

  private addressOf(account: NamedAccount): string {
    const { given, expression, address } = account;
    if (!this.usesEthers) return `"${getAddress(address)}"`;
    if (!isRecord(given)) return expression;
    if (typeof given.target === "string") return `${expression}.target`;
    return typeof given.address === "string" ? `${expression}.address` : `"${getAddress(address)}"`;
  }
}

/** A test that makes the calls on the real network, and passes while the last one violates. */
export function mochaTest(plan: TestPlan): string {
  return new TestWriter(plan).write();
}
