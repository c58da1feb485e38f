import type { FunctionFragment, ParamType } from "ethers";

import { toBytes } from "../../chain/hex";
import { WordRow } from "../../engine/abi-words";
import { CredibleError } from "../../errors";
import { checkFields, type Field, FUNCTION } from "../../registration/fields";
import { printable } from "../../report/text";
import type { FuzzHint } from "../types";
import type { Target } from "./targets-and-senders";

/** Something that a transaction can do: call one function of one target. */
export interface Action {
  readonly target: Target;
  readonly name: string;
  readonly signature: string;
  /** Absent for `receive()`, a call without data. */
  readonly fragment?: FunctionFragment;
  /** The fragment's, which hashes it anew at each use. */
  readonly selector?: Uint8Array;
  /** Encodes plain inputs, for which ethers takes longer than the EVM takes to run most calls. */
  readonly wordRow?: WordRow;
  readonly inputs: readonly ParamType[];
  readonly payable: boolean;
  readonly hint: FuzzHint;
  /** Set for what the attacker gives a target unasked, which is no function of a target. */
  readonly isDonation?: boolean;
  /** Set for a donation of ether, which reaches the target without running its code. */
  readonly forcesEther?: boolean;
}

const HINT_FIELDS: Readonly<Record<keyof FuzzHint, Field>> = {
  weight: {
    expected: "a number from 0 to 1000000",
    accepts: (value) => typeof value === "number" && value >= 0 && value <= 1_000_000,
  },
  precondition: FUNCTION,
  args: FUNCTION,
  value: FUNCTION,
};

export function titleOf({ target, signature }: Pick<Action, "target" | "signature">): string {
  return `${target.name}.${signature}`;
}

export function hasHintFunction({ hint }: Action): boolean {
  return (hint.precondition ?? hint.args ?? hint.value) !== undefined;
}

function unhinted(target: Target): Omit<Action, "hint">[] {
  const actions: Omit<Action, "hint">[] = [];
  target.abi.forEachFunction((fragment) => {
    if (fragment.constant) return;
    const { name, inputs, payable } = fragment;
    const encoding = { selector: toBytes(fragment.selector), wordRow: WordRow.of(inputs) };
    const signature = fragment.format();
    actions.push({ target, name, signature, fragment, inputs, payable, ...encoding });
  });
  if (target.abi.receive || target.abi.fallback?.payable)
    actions.push({ target, name: "receive", signature: "receive()", inputs: [], payable: true });
  return actions;
}

/** The keys under which a hint applies, the most general first. */
function keysOf({ target, name, signature }: Omit<Action, "hint">): string[] {
  return [name, signature, `${target.name}.${name}`, `${target.name}.${signature}`];
}

/** Every function of the targets that may change the state, with its hints merged. */
export function actionsOf(targets: readonly Target[], hints: Record<string, unknown>): Action[] {
  const actions = targets.flatMap(unhinted);
  const known = new Set(actions.flatMap(keysOf));
  const byKey = new Map<string, FuzzHint>();
  for (const [key, hint] of Object.entries(hints)) {
    const bare = key.replace(/\s/g, "");
    if (!known.has(bare)) {
      throw new CredibleError(
        `The hint "${printable(key)}" matches no function that changes a target's state. ` +
          `These do: ${actions.map(titleOf).join(", ")}.`,
      );
    }
    checkFields(`hints.${bare}`, hint, HINT_FIELDS);
    byKey.set(bare, hint as FuzzHint);
  }
  return actions.map((action) => ({
    ...action,
    hint: keysOf(action).reduce<FuzzHint>((hint, key) => ({ ...hint, ...byKey.get(key) }), {}),
  }));
}

/** Of a contract for which no hint was written. Only the weights of its functions' names carry over. */
export function actionsWithWeights(target: Target, hints: Record<string, unknown>): Action[] {
  const weights = new Map(
    Object.entries(hints).map(([key, hint]) => [key.replace(/\s/g, ""), (hint as FuzzHint).weight]),
  );
  return unhinted(target).map((action) => ({
    ...action,
    hint: { weight: weights.get(action.signature) ?? weights.get(action.name) },
  }));
}
