import type { Batch, Step } from "./batch";
import { decodeCheck, encodeCheck, functionNameOf, passesOnNoResult } from "../checks/check";
import { CREDIBLE_ASSERTIONS, readDeployment, whyLacking } from "../checks/deployments";
import { type Assertion, codeAssertion, readAssertion, readCall } from "./read-assertion";
import type { Field } from "../input/field";
import { MAX_STEPS, TOO_MANY_STEPS } from "../input/limits";
import { readAddress, readHex, readInteger, readString } from "../input/values";

export const SETTINGS = ["from", "chainId", "name", "description", "assertions"];

/** Reads what the top of a batch file and the options of a builder have in common. */
export function readSettings(
  root: Field,
): Pick<Batch, "from" | "chainId" | "name" | "description"> & { deployment: string } {
  const optional = <Value>(key: string, read: (field: Field) => Value): Value | undefined => {
    const field = root.get(key);
    return field && read(field);
  };
  return {
    from: optional("from", readAddress),
    chainId: optional("chainId", readInteger),
    name: optional("name", readString),
    description: optional("description", readString),
    deployment: optional("assertions", readDeployment) ?? CREDIBLE_ASSERTIONS,
  };
}

/** The items of a list of steps, in any format. */
export function stepsIn(list: Field): readonly Field[] {
  const items = list.list();
  if (items.length === 0) list.fail("a batch needs at least one step.");
  if (items.length > MAX_STEPS) list.fail(TOO_MANY_STEPS);
  return items;
}

/** Turns `assert` and `send` steps into calls, one step at a time. */
export class StepList {
  readonly steps: Step[] = [];
  private readonly knownToHaveCode = new Set<string>();

  constructor(private readonly deployment: string) {}

  get count(): number {
    return this.steps.at(-1)?.number ?? 0;
  }

  add(item: Field): void {
    if (this.count === MAX_STEPS) item.fail(TOO_MANY_STEPS);
    const kind = item.allow(["assert", "send"]).oneOf(["assert", "send"], "the kind of step");
    const body = item.require(kind);
    const place = { number: this.count + 1, origin: item.origin };
    if (kind === "send") {
      this.steps.push({ ...place, ...readSend(body) });
      return;
    }

    const assertion = readAssertion(body, this.deployment);
    const step = { ...place, ...this.callOf(assertion, body) };
    const { check } = assertion;
    const { target = "" } = check;
    const lax = this.deployment !== CREDIBLE_ASSERTIONS && passesOnNoResult(check);
    if (lax && !this.knownToHaveCode.has(target)) {
      this.steps.push({ ...place, ...this.callOf(codeAssertion(target, true), body) });
    }
    if (lax || (check.subject === "Code" && check.expected)) this.knownToHaveCode.add(target);
    this.steps.push(step);
  }

  private callOf(assertion: Assertion, body: Field): Omit<Step, "number" | "origin"> {
    const name = functionNameOf(assertion.check);
    const data = encodeCheck(assertion.check);
    if (data === undefined) body.fail(`there is no check ${name}. Use another comparison.`);
    const lack = whyLacking(this.deployment, name);
    if (lack) body.fail(lack);
    return { ...assertion, to: this.deployment, value: 0n, data };
  }
}

function readSend(send: Field): Omit<Step, "number" | "origin"> {
  send.allow(["to", "function", "args", "data", "value"]);
  const to = readAddress(send.require("to"));
  const [amount, raw] = [send.get("value"), send.get("data")];
  const value = amount ? readInteger(amount) : 0n;
  if (send.get("function")) raw?.fail('give "function" or "data", not both.');
  else send.get("args")?.fail('"args" needs a "function".');
  if (!send.get("function") && !raw && !amount) send.fail('add a "function", "data" or "value".');

  const { fragment, data } = send.get("function")
    ? readCall(send)
    : { fragment: undefined, data: raw ? readHex(raw) : "0x" };
  const check = decodeCheck(data);
  return { to, value, data, check, fragment: check ? undefined : fragment };
}
