import type { Address } from "../../chain/hex";
import type { TestRun } from "../runtime/test-run";

/** A call to the cheatcode address. */
export interface CheatCall {
  readonly run: TestRun;
  readonly caller: Address;
  /** Also the depth of the other calls that the caller makes. */
  readonly depth: number;
}

export interface Cheatcode {
  /** In human-readable ABI, without the word `function`. */
  readonly signature: string;
  /**
   * Gets numbers as bigints, bytes as hex and addresses in lower case. It gives the return value,
   * and throws a `CheatcodeError` to revert.
   */
  readonly answer: (call: CheatCall, ...args: never[]) => unknown;
}

export function cheatcode<Args extends unknown[]>(
  signature: string,
  answer: (call: CheatCall, ...args: Args) => unknown,
): Cheatcode {
  return { signature, answer: answer as unknown as Cheatcode["answer"] };
}

/**
 * One cheatcode for each list of parameters, all with the same answer. It gets the arguments by
 * their names, so that it can tell which ones an overload lacks.
 */
export function overloads<Named extends object>(
  name: string,
  parameterLists: readonly (readonly string[])[],
  answer: (call: CheatCall, args: Named) => unknown,
): Cheatcode[] {
  return parameterLists.map((parameters) =>
    cheatcode(`${name}(${parameters.join()})`, (call, ...args) => {
      const entries = parameters.map((parameter, at) => [parameter.split(" ")[1], args[at]]);
      return answer(call, Object.fromEntries(entries) as Named);
    }),
  );
}

/** The parameter lists that take one choice from each group. "" stands for leaving it out. */
export function combinations(...groups: readonly (readonly string[])[]): string[][] {
  return groups.reduce<string[][]>(
    (lists, choices) =>
      lists.flatMap((list) =>
        choices.map((choice) => [...list, ...choice.split(", ").filter(Boolean)]),
      ),
    [[]],
  );
}
