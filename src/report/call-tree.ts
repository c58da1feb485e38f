import { formatEther, getAddress } from "ethers";

import { toHex } from "../chain/hex";
import { isRevert } from "../engine/evm/frame-results";
import type { Judgement } from "../engine/judge";
import { failureReason } from "../engine/revert-reason";
import type { Frame } from "../engine/trace/trace";
import { decodeCall, decodeRevert } from "./decode";
import { type Names, shortHex } from "./names";
import { wrap } from "./text";

const GWEI = 1_000_000_000n;

/** A call or a creation, as JSON. Its text comes from the chain: escape it before showing it. */
export interface CallNode {
  /** The id that assertions know it by. A creation has none, nor has a call that was undone. */
  readonly id?: number;
  readonly kind: Frame["kind"];
  readonly from: string;
  readonly to: string;
  /** In wei. */
  readonly value: string;
  /** Such as `Vault.withdraw(amount: 5)`. */
  readonly text: string;
  readonly returned?: string;
  /** Why it failed. */
  readonly error?: string;
  /** The assertion functions that it triggered, as `label.fn`. */
  readonly triggered: readonly string[];
  readonly children: readonly CallNode[];
}

/** Amounts under a gwei are easier to read in wei. */
export function ether(wei: bigint): string {
  if (wei !== 0n && wei > -GWEI && wei < GWEI) return `${wei} wei`;
  return `${formatEther(wei).replace(/\.0$/, "")} ETH`;
}

export function describeFrame(
  frame: Frame,
  names: Names,
): Pick<CallNode, "text" | "returned" | "error"> {
  const { kind, target, codeAddress, value } = frame;
  const abis = [...names.abisAt(target), ...names.abisAt(codeAddress)];
  const [data, output] = [toHex(frame.input), toHex(frame.output)];
  const paid = value > 0n && kind !== "delegatecall" ? ` with ${ether(value)}` : "";
  let error: string | undefined;
  if (frame.error !== undefined)
    error = isRevert(frame) ? decodeRevert(names.catalog, output, abis) : failureReason(frame);
  if (kind === "create") return { text: `new ${names.account(target)}${paid}`, error };

  const callee =
    (kind === "delegatecall" || kind === "callcode" ? `${kind} ` : "") + names.account(codeAddress);
  const call = decodeCall(names.catalog, { data, output }, abis);
  let text = callee;
  if (call) text += `.${call.fragment.name}(${names.values(call.fragment.inputs, call.args)})`;
  else if (data.length >= 10)
    text += `.${data.slice(0, 10)}(${data.length > 10 ? shortHex(`0x${data.slice(10)}`) : ""})`;
  else if (data !== "0x") text += ` with data ${data}`;

  if (error !== undefined || output === "0x") return { text: text + paid, error };
  const returned = call?.result?.length
    ? names.values(call.fragment.outputs, call.result)
    : shortHex(output);
  return { text: text + paid, returned };
}

/** Every frame of the transaction, failed ones too. */
export function callTree({ trace, runs }: Judgement, names: Names): CallNode {
  const ids = new Map(trace.calls.map(({ frame, id }) => [frame, id]));
  const triggered = new Map<Frame, Set<string>>();
  for (const { cause, registration, fn } of runs) {
    if (cause.call === undefined) continue;
    const name = `${registration.label}.${registration.assertion.functionName(fn)}`;
    triggered.set(
      cause.call.frame,
      (triggered.get(cause.call.frame) ?? new Set<string>()).add(name),
    );
  }
  const nodeOf = (frame: Frame): CallNode => ({
    id: ids.get(frame),
    kind: frame.kind,
    from: getAddress(frame.caller),
    to: getAddress(frame.target),
    value: frame.value.toString(),
    ...describeFrame(frame, names),
    triggered: [...(triggered.get(frame) ?? [])],
    children: frame.children.map(nodeOf),
  });
  return nodeOf(trace.root);
}

/** Deeper calls are indented no further, and state their depth instead. */
const DEEPEST_INDENT = 10;

/** The tree as printable lines. */
export function drawCallTree(root: CallNode, indent = ""): string[] {
  const lines: string[] = [];
  function draw(node: CallNode, depth: number, branch: string, trunk: string): void {
    const { id, text, returned, error, triggered, children } = node;
    const flat = depth >= DEEPEST_INDENT;
    const head = `${depth > DEEPEST_INDENT ? `(depth ${depth}) ` : ""}${id === undefined ? "" : `[${id}] `}`;
    const under = `${trunk}${children.length > 0 && !flat ? "│" : " "}   `;
    lines.push(
      ...wrap(head + text + (returned === undefined ? "" : ` → ${returned}`), branch, under),
    );
    if (error !== undefined) lines.push(...wrap(error, `${under}✗ `, `${under}  `));
    if (triggered.length > 0)
      lines.push(...wrap(`triggers ${triggered.join(", ")}`, `${under}▲ `, `${under}  `));
    children.forEach((child, at) => {
      const isLast = at === children.length - 1;
      if (flat) draw(child, depth + 1, trunk, trunk);
      else
        draw(child, depth + 1, trunk + (isLast ? "└─ " : "├─ "), trunk + (isLast ? "   " : "│  "));
    });
  }
  draw(root, 1, indent, indent);
  return lines;
}
