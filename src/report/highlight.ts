import picocolors from "picocolors";

type Colors = ReturnType<typeof picocolors.createColors>;

/**
 * Colours an explanation or the short account of a violation for a terminal. They are made as plain
 * text, since they also travel in errors, files and JSON-RPC; colour adds emphasis, never meaning.
 */
export function highlight(text: string, colors: Colors = picocolors): string {
  const { bold, dim, green, red, yellow } = colors;
  const rules: [line: RegExp, paint: (text: string) => string][] = [
    [/^()(Verdict: violated.*|Assertion .* failed: .*)/, (part) => bold(red(part))],
    [/^()(Verdict: passed.*)/, (part) => bold(green(part))],
    [/^()(Verdict: .*)/, (part) => bold(yellow(part))],
    [/^()([A-Z].*)/, bold],
    [/^([ │]+)(✗ .*)/, red],
    [/^( +)(✓ .*)/, green],
    [/^([ │]+)(▲ .*)/, yellow],
    [/^( +)(at|inside|hint|adopter|trigger|call|gas|log)(?= {2})/, dim],
  ];
  return text.replace(/^.+$/gm, (line) => {
    const rule = rules.find(([pattern]) => pattern.test(line));
    return rule
      ? line.replace(rule[0], (_, before: string, part: string) => before + rule[1](part))
      : line;
  });
}
