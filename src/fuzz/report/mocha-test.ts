import type { ParamType } from "ethers";

import { toHex, toQuantity } from "../../chain/hex";
import { isRecord } from "../../registration/fields";
import { fold, type Leaf, leavesOf, RelativeTime } from "../abi-value";
import {
  ATTACK_ORIGIN,
  attackCalldata,
  ATTACKER_ABI,
  ATTACKER_BYTECODE,
} from "../attacker/attack-transaction";
import { type CreatedAddresses, withRealAddresses } from "../setup/contracts-created-by-calls";
import { accountAt, type ResolvedSetup } from "../setup/resolve-setup";
import {
  addressLiteral,
  hasMethod,
  type NamedAccount,
  type Target,
} from "../setup/targets-and-senders";
import {
  type Attack,
  blocksIn,
  type Call,
  calldataOf,
  callsOf,
  mapCalls,
  type Send,
  type Step,
} from "../step";
import { describeStep, quoted } from "./describe-step";

export interface TestPlan {
  readonly steps: readonly Step[];
  readonly setup: ResolvedSetup;
  readonly violates: { readonly label: string; readonly fn: string };
  /** The timestamp of the set-up's last block. */
  readonly start: bigint;
  readonly created: CreatedAddresses;
  readonly txGas: bigint;
  readonly isOtherBuilder: boolean;
  /** Whether the violation is a revert that a property forbids. */
  readonly lastReverts: boolean;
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

const FUNDS = `"${toQuantity(10n ** 22n)}"`;

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Writes calls through the set-up's own ethers contracts, or else as plain JSON-RPC. */
class TestWriter {
  private readonly calls: Call[];
  private readonly senders: NamedAccount[];
  /** An ethers contract of the set-up, through which the test gets the provider and ethers' classes. */
  private readonly sample?: Target;
  private readonly usesEthers: boolean;

  constructor(private readonly plan: TestPlan) {
    this.calls = plan.steps.flatMap(callsOf);
    this.senders = [
      ...new Set(plan.steps.flatMap((step) => (step.kind === "call" ? step.sender : []))),
    ];
    const targets = [...this.calls.map(({ action }) => action.target), ...plan.setup.targets];
    this.sample = targets.find((target) => hasMethod(target, "getFunction"));
    this.usesEthers =
      this.sample !== undefined &&
      this.calls.every(
        ({ action: { target } }) => target.given === undefined || hasMethod(target, "getFunction"),
      );
  }

  write(): string {
    const { steps, violates, setupPath } = this.plan;
    const body = this.replay() ?? [
      ...this.preamble(),
      "",
      ...steps.slice(0, -1).flatMap((step) => this.statement(step)),
      ...this.ending(steps.at(-1) as Send),
    ];
    const source =
      setupPath === undefined ? "your set-up function" : `the export of ${quoted(setupPath)}`;
    return [
      `// Needs hre, assert from "node:assert", and as setup ${source}.`,
      `it(${quoted(`is stopped by ${violates.label}.${violates.fn}`)}, async function () {`,
      ...indented(body),
      "});",
    ].join("\n");
  }

  /**
   * Replays the saved case where spelled-out calls would not last: a deadline that a hint has signed
   * soon passes, and a created contract's address depends on what was deployed before. So too where
   * the test has no way to the set-up's connection.
   */
  private replay(): string[] | undefined {
    const { steps, setup, start, casePath, hasGlobalNetwork, created, isOtherBuilder } = this.plan;
    const isTime = (leaf: Leaf): boolean =>
      typeof leaf === "bigint" && leaf >= start && leaf < start + DECADE;
    const expires = this.calls.some(
      ({ action, args }) =>
        action.hint.args !== undefined &&
        leavesOf(action.inputs, args).some(({ value }) => isTime(value)),
    );
    const usesCreated = this.calls.some((call) =>
      [
        call.action.target.address,
        ...leavesOf(call.action.inputs, call.args).map(({ value }) => value),
      ].some((leaf) => created.has(leaf as string)),
    );
    // Without `simulate`, a test can tell a violation only by the error of its send.
    const namesNoAssertion = isOtherBuilder || this.plan.lastReverts;
    const lacksConnection = !hasGlobalNetwork && (!this.usesEthers || namesNoAssertion);
    if (casePath === undefined || !(expires || usesCreated || lacksConnection)) return undefined;
    return [
      ...steps.map((step) => `// ${describeStep(step, setup)}`),
      `const { status, report } = await hre.credible.fuzz({ setup, replay: ${quoted(casePath)} });`,
      'assert.equal(status, "violated", report);',
    ];
  }

  private preamble(): string[] {
    const { steps, unfunded, hasGlobalNetwork, isOtherBuilder } = this.plan;
    const attacks = steps.some(({ kind }) => kind === "attack");
    const impersonated = this.senders.filter((sender) => !this.isSigner(sender));
    const poor = this.senders.filter((sender) => unfunded.includes(sender));
    const waits = steps.some(({ kind }) => kind === "wait");
    const usesStart =
      this.usesEthers &&
      this.calls.some(({ action, args }) =>
        leavesOf(action.inputs, args).some(({ value }) => value instanceof RelativeTime),
      );
    const lines = [`${this.usesEthers ? "const { targets, senders } = " : ""}await setup(hre);`];
    if (isOtherBuilder && hasGlobalNetwork) lines.push('await hre.credible.setBuilder("other");');

    if (attacks || waits || usesStart || impersonated.length + poor.length > 0) {
      const provider = this.usesEthers
        ? `${this.sample!.expression}.runner.provider`
        : "hre.network.provider";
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
    for (const sender of poor)
      lines.push(
        `await provider.send("hardhat_setBalance", [${this.addressOf(sender)}, ${FUNDS}]);`,
      );
    return attacks ? [...lines, ...this.attackerPreamble()] : lines;
  }

  private attackerPreamble(): string[] {
    const encoders = [
      `const attacker = new ${this.sample?.expression}.interface.constructor([`,
      ...indented(ATTACKER_ABI.map((signature) => `"${signature}",`)),
      "]);",
      'const run = (...calls) => attacker.encodeFunctionData("run", [calls]);',
      'const call = ({ to, value = 0, data = "0x" }, skip = 0, ...inCallback) =>',
      '  [to, value, data, skip, inCallback.length > 0 ? run(...inCallback) : "0x"];',
    ];
    return [
      "// The fuzzer's attacker contract takes a sender's place for one transaction.",
      `const attackerCode = "${ATTACKER_BYTECODE}";`,
      ...(this.usesEthers ? encoders : []),
      `const origin = ${addressLiteral(ATTACK_ORIGIN)};`,
      'await provider.send("hardhat_impersonateAccount", [origin]);',
      `await provider.send("hardhat_setBalance", [origin, ${FUNDS}]);`,
    ];
  }

  private statement(step: Step): string[] {
    if (step.kind === "wait") {
      const remark = describeStep(step, this.plan.setup);
      return [`await wait(${step.seconds}, ${blocksIn(step)}); // ${remark}`];
    }
    return this.around(step, [`await ${this.send(step)};`]);
  }

  /** A simulation gives its verdict in every mode; a send rejects only in the default one. */
  private ending(send: Send): string[] {
    const { violates, hasGlobalNetwork } = this.plan;
    const label = quoted(violates.label);
    if (!hasGlobalNetwork) {
      const rejects = `await assert.rejects(${this.send(send)}, (error) => String(error).includes(${label}));`;
      return this.around(send, [rejects]);
    }
    return this.around(send, [
      `const last = ${this.transaction(send)};`,
      "const { runs } = await hre.credible.simulate(last);",
      `assert.ok(runs.some((run) => run.label === ${label} && run.outcome !== "passed"));`,
    ]);
  }

  /** Adds what a transaction's statements need: a remark, and for an attack the attacker's code. */
  private around(send: Send, statements: readonly string[]): string[] {
    const remark = `// ${describeStep(send, this.plan.setup)}`;
    const lines = statements.flatMap((statement) => statement.split("\n"));
    if (send.kind === "call") return this.usesEthers ? lines : [remark, ...lines];
    const setCode = (code: string): string =>
      `await provider.send("hardhat_setCode", [${this.addressOf(send.sender)}, ${code}]);`;
    return [
      ...[remark, setCode("attackerCode"), "try {", ...indented(lines)],
      ...["} finally {", ...indented([setCode('"0x"')]), "}"],
    ];
  }

  private send(send: Send): string {
    if (send.kind === "attack" || !this.usesEthers)
      return `provider.send("eth_sendTransaction", [${this.transaction(send)}])`;
    const call = withRealAddresses(send, this.plan.created);
    if (call.action.fragment) return `${this.method(call)}(${this.arguments(call)})`;
    return `${this.signer(call.sender)}.sendTransaction(${this.transaction(call)})`;
  }

  private transaction(send: Send): string {
    if (send.kind === "attack") return this.attack(send);
    const call = withRealAddresses(send, this.plan.created);
    const { action, sender, value } = call;
    if (this.usesEthers && action.fragment)
      return `await ${this.method(call)}.populateTransaction(${this.arguments(call, sender)})`;
    const data = action.fragment ? `, data: "${toHex(calldataOf(call, this.plan.start))}"` : "";
    const ether = value > 0n ? `, value: "${toQuantity(value)}"` : "";
    return `{ from: ${this.addressOf(sender)}, to: ${this.addressOf(action.target)}${data}${ether} }`;
  }

  /** The gas is given, since an estimate would settle for less and let the inner calls fail. */
  private attack(attack: Attack): string {
    const { created, start, txGas } = this.plan;
    const { sender, calls } = mapCalls(attack, (call) =>
      withRealAddresses(call, created),
    ) as Attack;
    const fields = `from: origin, to: ${this.addressOf(sender)}, gas: "${toQuantity(txGas)}"`;
    if (!this.usesEthers) return `{ ${fields}, data: "${attackCalldata(calls, start)}" }`;
    const lines = calls.flatMap((call) => this.attackCall(call));
    return [`{ ${fields}, data: run(`, ...indented(lines), ") }"].join("\n");
  }

  private attackCall(call: Call): string[] {
    const { action, sender, value, callback } = call;
    const to = this.addressOf(action.target);
    let message = `{ to: ${to}, value: ${value}n }`;
    if (action.forcesEther)
      message = `{ to: ${this.addressOf(sender)}, value: ${value}n, data: attacker.encodeFunctionData("donate", [${to}]) }`;
    else if (action.fragment)
      message = `await ${this.method(call, false)}.populateTransaction(${this.arguments(call)})`;
    if (callback === undefined) return [`call(${message}),`];
    const inner = callback.calls.flatMap((each) => this.attackCall(each));
    return [`call(${message}, ${callback.skip},`, ...indented(inner), "),"];
  }

  private method({ action, sender }: Call, isSigned = true): string {
    const { target, name, signature, fragment } = action;
    const signer = isSigned ? `.connect(${this.signer(sender)})` : "";
    if (target.given === undefined) {
      const abi = `[${quoted(fragment!.format("minimal"))}]`;
      const found = `new ${this.sample!.expression}.constructor(${target.expression}, ${abi})`;
      return `${found}${signer}.getFunction(${quoted(name)})`;
    }
    const contract = `${target.expression}${signer}`;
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
      return account?.expression ? this.addressOf(account) : addressLiteral(each);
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
    return this.usesEthers && connected && hasMethod(sender, "sendTransaction");
  }

  private signer(sender: NamedAccount): string {
    if (this.isSigner(sender)) return sender.expression;
    return `(await provider.getSigner(${this.addressOf(sender)}))`;
  }

  private addressOf(account: NamedAccount): string {
    const { given, expression, address } = account;
    if (!this.usesEthers) return addressLiteral(address);
    if (!isRecord(given)) return expression;
    if (typeof given.target === "string") return `${expression}.target`;
    return typeof given.address === "string" ? `${expression}.address` : addressLiteral(address);
  }
}

/** A test that makes the calls on the real network, and passes while the last one violates. */
export function mochaTest(plan: TestPlan): string {
  return new TestWriter(plan).write();
}
