import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
} from "yaml";

import { CredibleError } from "../../errors";
import { printable } from "../../report/text";
import { childPath, Field, MAX_DEPTH, type Tally, TOO_LARGE } from "./field";

/** Punctuation, spaces and comments count too; a value in a JSON file takes about eight. */
const MAX_TOKENS = 2_000_000;
const MAX_TEXT = 16 * 1024 * 1024;
const TOO_DEEP = `nesting is limited to ${MAX_DEPTH} levels.`;

/** Parses YAML, or JSON as a part of it, and keeps every scalar as it was typed. */
export function parseDocument(text: string, file: string): Field {
  const lines = new LineCounter();
  const at = (offset: number): string => `${file}:${lines.linePos(offset).line}`;

  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  const [document, second] = composer.compose(tokens(text, lines, at), true, text.length);
  const fault = document?.errors[0] ?? document?.warnings[0];
  if (fault) {
    const reason = printable(fault.message.slice(0, 200));
    throw new CredibleError(`${at(fault.pos[0])}: this is not valid YAML or JSON: ${reason}.`);
  }
  if (second) throw new CredibleError(`${at(second.range[0])}: keep one document to a file.`);
  return toFields(document?.contents ?? null, at);
}

/** Stops at a limit before the recursive half of the library sees the input. */
function* tokens(
  text: string,
  lines: LineCounter,
  at: (offset: number) => string,
): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
    }
    const excess = parser.stack.length > MAX_DEPTH ? TOO_DEEP : ++count > MAX_TOKENS && TOO_LARGE;
    if (excess) throw new CredibleError(`${at(parser.offset)}: ${excess}`);
  }
  yield* parser.end();
}

function toFields(root: ParsedNode | null, at: (offset: number) => string): Field {
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<ParsedNode, ParsedNode>();
  const tally: Tally = { values: 0, signatures: new Map() };
  let characters = 0;

  function convert(node: ParsedNode | null, offset: number, path: string, depth: number): Field {
    const place = { source: at(offset), path, tally };
    const nothing: Field = new Field(place, { kind: "nothing" });
    // Aliases can make a small file deep or large, so the limits hold for what they expand to.
    if (depth > MAX_DEPTH) nothing.fail(TOO_DEEP);
    nothing.count(1);
    if (characters > MAX_TEXT) nothing.fail(TOO_LARGE);
    if (node === null) return nothing;

    if (isAlias(node)) {
      const target = targets.get(node) ?? anchors.get(node.source);
      if (!target) nothing.fail("this alias has no anchor before it.");
      targets.set(node, target);
      return convert(target, offset, path, depth + 1);
    }
    if (node.anchor && !targets.has(node)) {
      anchors.set(node.anchor, node);
      targets.set(node, node);
    }
    if (node.tag) nothing.fail("YAML tags are not read. Put the value in quotes.");

    if (isScalar(node)) {
      const quoted = node.type !== "PLAIN";
      characters += node.source.length;
      if (!quoted && /^(|~|null)$/i.test(node.source)) return nothing;
      return new Field(place, { kind: "text", text: node.source, quoted });
    }
    if (!isMap(node)) {
      const items = node.items.map((item, index) =>
        convert(item, item.range?.[0] ?? offset, childPath(path, index), depth + 1),
      );
      return new Field(place, { kind: "list", items });
    }
    const entries = new Map<string, Field>();
    for (const { key, value } of node.items) {
      if (!isScalar(key)) nothing.fail("a key must be plain text.");
      const field = convert(value, key.range[0], childPath(path, key.source), depth + 1);
      if (entries.has(key.source)) field.fail("this key is given twice. Remove one.");
      entries.set(key.source, field);
    }
    return new Field(place, { kind: "map", entries });
  }

  return convert(root, root?.range[0] ?? 0, "", 0);
}
