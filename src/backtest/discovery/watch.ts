import type { Address } from "../../chain/hex";
import type { Registration } from "../../engine/registration";
import type { Frame, Trace } from "../../engine/trace/trace";
import { transfersIn } from "../../engine/trace/transfers";
import type { Trigger } from "../../engine/triggers/trigger";

/** Each adopter and each target of a property, with the tokens whose movements fire its triggers. */
export type Watch = ReadonlyMap<Address, ReadonlySet<Address>>;

/** Lists every type, so that a new trigger does not compile until discovery knows how to find it. */
function tokensOf(trigger: Trigger): Address[] {
  switch (trigger.type) {
    case "erc20Change":
    case "inflow":
    case "outflow":
      return [trigger.token];
    case "call":
    case "fnCall":
    case "storageChange":
    case "balanceChange":
    case "txEnd":
    case "anomaly":
    case "transaction":
      return [];
  }
}

export function watchOf(registrations: readonly Registration[]): Watch {
  const watch = new Map<Address, Set<Address>>();
  for (const { adopter, bindings } of registrations) {
    const tokens = bindings.flatMap(({ trigger }) => tokensOf(trigger));
    watch.set(adopter, new Set([...(watch.get(adopter) ?? []), ...tokens]));
    for (const { trigger } of bindings) {
      const target = trigger.type === "transaction" ? trigger.target : undefined;
      if (target !== undefined && !watch.has(target)) watch.set(target, new Set());
    }
  }
  return watch;
}

/**
 * Whether a transaction belongs in the report. Our own trace decides, and discovery only narrows the
 * search, so every way of discovery gives the same list.
 */
export function involves(watch: Watch, { root, touched, logs }: Trace): boolean {
  const reaches = ({ caller, target, children }: Frame): boolean =>
    watch.has(caller) || watch.has(target) || children.some(reaches);
  return (
    reaches(root) ||
    // The beneficiary of a self-destruct is in no frame.
    touched.some((address) => watch.has(address)) ||
    transfersIn(logs).some(
      ({ token, from, to }) => watch.get(from)?.has(token) || watch.get(to)?.has(token),
    )
  );
}
