// viem's writeContract and deployContract take a call by its ABI, where a send has `to` and `data`.
import { concat, type Interface, type ParamType } from "ethers";

import { CredibleError } from "../errors";
import { didYouMean } from "../project/syntax";
import { abiOf, briefly } from "../registration/address";
import { checkField, LIST, show, TEXT } from "../registration/fields";
import { resolveValues } from "../registration/values";
import type { SimulatedTransaction } from "./types";

export const CALL_FIELDS = ["abi", "address", "functionName", "bytecode", "args", "dataSuffix"];

/** A function or a constructor. */
interface Callee {
  readonly name: string;
  /** What the arguments follow: a selector or creation code. */
  readonly head: string;
  readonly inputs: readonly ParamType[];
}

function calleesOf(abi: Interface, { functionName, bytecode }: SimulatedTransaction): Callee[] {
  if (functionName === undefined && bytecode !== undefined)
    return [{ name: "the constructor", head: bytecode, inputs: abi.deploy.inputs }];
  checkField("The transaction's functionName", functionName, TEXT);
  const callees: Callee[] = [];
  const names: string[] = [];
  abi.forEachFunction((fragment) => {
    names.push(fragment.name);
    if (fragment.name === functionName)
      callees.push({ name: fragment.format(), head: fragment.selector, inputs: fragment.inputs });
  });
  if (callees.length > 0) return callees;
  throw new CredibleError(
    `The transaction's abi has no function ${show(functionName)}.${didYouMean(functionName!, names)}`,
  );
}

async function dataOf(transaction: SimulatedTransaction): Promise<string> {
  const { args = [], dataSuffix = "0x" } = transaction;
  checkField("The transaction's abi", transaction.abi, LIST);
  checkField("The transaction's args", args, LIST);
  const abi = abiOf(transaction)!;
  const fitting = new Map<string, string>();
  const misfits: string[] = [];
  for (const { name, head, inputs } of calleesOf(abi, transaction)) {
    try {
      if (inputs.length !== args.length)
        throw new CredibleError(`it takes ${inputs.length}, not ${args.length}`);
      const encoded = abi.getAbiCoder().encode(inputs, await resolveValues(inputs, args));
      fitting.set(name, concat([head, encoded, dataSuffix]));
    } catch (error) {
      misfits.push(`${name}: ${briefly(error).replace(/\.$/, "")}`);
    }
  }
  if (fitting.size === 1) return [...fitting.values()][0]!;
  throw new CredibleError(
    fitting.size === 0
      ? `The transaction's args do not fit ${misfits.join(", nor ")}.`
      : `The transaction's args fit ${[...fitting.keys()].join(" and ")}. Leave one of them in its abi.`,
  );
}

export function namesCall(transaction: SimulatedTransaction): boolean {
  const { functionName, bytecode, data } = transaction;
  return (functionName ?? bytecode) !== undefined && !data && !Reflect.get(transaction, "input");
}

/** Gives a request that names a function or creation code its `to` and `data`. */
export async function withCalldata(
  transaction: SimulatedTransaction,
): Promise<SimulatedTransaction> {
  if (!namesCall(transaction)) return transaction;
  const { address, functionName } = transaction;
  const to = transaction.to ?? address;
  if (functionName !== undefined && !to)
    throw new CredibleError("The transaction has a functionName, so it needs an address to call.");
  return { ...transaction, to, data: await dataOf(transaction) };
}
