// In a list in brackets, a comma inside a number makes two numbers of it.
import type { Field } from "./field";
import { quote } from "./quote";

/** Two bare items of a list, and the text between them. */
export interface Neighbours {
  readonly left: string;
  readonly gap: string;
  readonly right: string;
}

const FIRST_GROUP = /^-?\d{1,3}$/;
const LATER_GROUP = /^(\d{3}(\.\d+)?|\d+\s*(wei|gwei|ether|eth))$/i;
const ZERO_LED_GROUP = /^0\d\d?(?![\dx])/i;

/** Such as 1,500 and 1,5 ether, which may be one number or two. */
export function mayBeOneNumber(pair: Neighbours): boolean {
  return isOneNumber(pair) || (isJoined(pair) && LATER_GROUP.test(pair.right));
}

/** Such as 1,000: nobody writes 000 for a number of its own. */
export function isOneNumber(pair: Neighbours): boolean {
  return isJoined(pair) && ZERO_LED_GROUP.test(pair.right);
}

function isJoined({ left, gap }: Neighbours): boolean {
  return gap === "," && FIRST_GROUP.test(left);
}

export function describeSplit({ left, right }: Neighbours): string {
  return `the comma in ${quote(`${left},${right}`)} makes two values of it`;
}

export function refuseSplit(pair: Neighbours, list: Field): never {
  list.fail(
    `${describeSplit(pair)}. Write a number without thousands separators, and a space after ` +
      "each comma between values.",
  );
}
