import { printable } from "../../report/text";

/** A piece of input, short and harmless enough to stand in a message. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text));
}
