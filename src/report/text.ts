// Control characters, and the marks that reorder text on screen.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a user or a chain, with whatever a terminal would obey written out as an escape. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Text of several lines, each made harmless. */
export function printableLines(text: string): string[] {
  return text.split("\n").map(printable);
}

/** The width that everything we print is laid out for. */
export const WIDTH = 80;

/**
 * Breaks a line at spaces, and inside a word only if that fills a line by itself.
 * @param first Goes before the first line, as `rest` goes before the others.
 */
export function wrap(
  text: string,
  first = "",
  rest = " ".repeat(first.length),
  width = WIDTH,
): string[] {
  const lines: string[] = [];
  let prefix = first;
  let left = printable(text);
  for (;;) {
    const room = Math.max(width - prefix.length, 20);
    if (left.length <= room) return [...lines, (prefix + left).trimEnd()];
    const space = left.lastIndexOf(" ", room);
    const isHalfPair = /[\ud800-\udbff]/.test(left[room - 1]!);
    const end = space > 0 ? space : room - Number(isHalfPair);
    lines.push((prefix + left.slice(0, end)).trimEnd());
    left = left.slice(end).trimStart();
    prefix = rest;
  }
}

/** With separators for thousands, whatever the locale. */
export function grouped(value: bigint | number): string {
  return value.toString().replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first line of a violation's error. It is never wrapped, so that tests can match on it. */
export function failureLine(run: { label: string; fn: string; reason?: string }): string {
  return printable(`Assertion ${run.label}.${run.fn} failed: ${run.reason ?? ""}`);
}
