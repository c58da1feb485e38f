// [V] documents no precedence. We take Solidity's, and refuse what OrCa's grammar would read otherwise.
import type { Name } from "./tree";

export interface Precedence {
  /** Loosest first. */
  readonly levels: readonly (readonly string[])[];
  /** Whether these two operators of one list need parentheses between them. */
  isAmbiguous(earlier: string, later: string, isImplicationBetween: boolean): boolean;
}

const GROUPS_RIGHT = ["==>", ";"];
const JUNCTIONS = ["&&", "||", ";"];

export const CONDITIONS: Precedence = {
  levels: [
    ["==>"],
    ["||"],
    ["&&"],
    ["=", "!="],
    ["<", "<=", ">", ">="],
    ["+", "-"],
    ["*", "/", "%"],
  ],
  isAmbiguous: (earlier, later, isImplicationBetween) =>
    earlier === "||" && later === "&&" && !isImplicationBetween,
};

export const FORMULAS: Precedence = {
  levels: [["==>"], ["||"], ["&&"], [";"], ["U", "R"]],
  isAmbiguous: (earlier, later) =>
    (earlier === "||" && later === "&&") ||
    (earlier === "==>" && JUNCTIONS.includes(later)) ||
    (later === "==>" && JUNCTIONS.includes(earlier)),
};

/** The first two operators of a list that need parentheses. */
export function ambiguityIn(
  operators: readonly Name[],
  precedence: Precedence,
): [Name, Name] | undefined {
  const latest = new Map<string, Name>();
  for (const [at, later] of operators.entries()) {
    const previous = operators[at - 1];
    if (previous && /^[UR]$/.test(previous.text) && /^[UR]$/.test(later.text))
      return [previous, later];
    for (const earlier of latest.values()) {
      const isImplicationBetween = (latest.get("==>")?.start ?? -1) > earlier.start;
      if (precedence.isAmbiguous(earlier.text, later.text, isImplicationBetween))
        return [earlier, later];
    }
    latest.set(later.text, later);
  }
  return undefined;
}

/** Makes a tree of operands and the operators between them. */
export function ordered<Operand>(
  [first, ...rest]: readonly Operand[],
  operators: readonly Name[],
  { levels }: Precedence,
  join: (operator: Name, left: Operand, right: Operand) => Operand,
): Operand {
  const levelOf = ({ text }: Name): number => levels.findIndex((level) => level.includes(text));
  const operands: Operand[] = [first!];
  const waiting: Name[] = [];
  function joinFrom(level: number): void {
    while (waiting.length > 0 && levelOf(waiting.at(-1)!) >= level) {
      const [left, right] = operands.splice(-2);
      operands.push(join(waiting.pop()!, left!, right!));
    }
  }
  for (const [at, operator] of operators.entries()) {
    joinFrom(levelOf(operator) + Number(GROUPS_RIGHT.includes(operator.text)));
    waiting.push(operator);
    operands.push(rest[at]!);
  }
  joinFrom(0);
  return operands[0]!;
}
