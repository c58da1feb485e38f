import {
  Composer,
  CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";

import { CredibleError } from "../../errors";
import { printable } from "../../report/text";
import * as groups from "./digit-groups";
import { childPath, Field, newTally, REPEATED_KEY } from "./field";
import { MAX_DEPTH, MAX_YAML_TOKENS, TOO_DEEP, tooMany } from "./limits";

export function parseYaml(text: string, file: string): Field {
  const lines = new LineCounter();
  const at = (offset: number): string => `${file}:${lines.linePos(offset).line}`;

  const refuse = (offset: number, fault: string): never => {
    const reason = printable(fault.slice(0, 200));
    throw new CredibleError(`${at(offset)}: this is not valid YAML or JSON: ${reason}.`);
  };

  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  stopAtFirstFault(composer, refuse);
  const [document, second] = composer.compose(
    tokens(lex(text, file), lines, at),
    true,
    text.length,
  );
  const fault = document?.errors[0] ?? document?.warnings[0];
  if (fault) refuse(fault.pos[0], fault.message);
  if (second) throw new CredibleError(`${at(second.range[0])}: keep one document to a file.`);
  return toFields(document?.contents ?? null, text, at);
}

/** The library would build an error for each of a million faults. It has no option for this. */
function stopAtFirstFault(composer: Composer, refuse: (at: number, fault: string) => never): void {
  let first: [number, string] | undefined;
  const onError = (
    source: number | [number] | { offset: number },
    _: string,
    fault: string,
  ): never => {
    const offset =
      typeof source === "number" ? source : "offset" in source ? source.offset : source[0];
    // It catches what is thrown here, and reports that as a further fault.
    return refuse(...(first ??= [offset, fault]));
  };
  Object.assign(composer, { onError });
}

/** Lexing is quick and parsing is not, so the size is known before anything is parsed. */
function lex(text: string, file: string): string[] {
  const markers: string[] = [CST.DOCUMENT, CST.SCALAR, CST.FLOW_END];
  const lexemes: string[] = [];
  let [count, offset] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    lexemes.push(lexeme);
    if (markers.includes(lexeme) && text[offset] !== lexeme) continue;
    offset += lexeme.length;
    if (++count > MAX_YAML_TOKENS) {
      const line = text.slice(0, offset).split("\n").length;
      throw new CredibleError(`${file}:${line}: ${tooMany("YAML tokens", MAX_YAML_TOKENS)}`);
    }
  }
  return lexemes;
}

/** Stops at the limit of nesting before the recursive half of the library sees the input. */
function* tokens(
  lexemes: readonly string[],
  lines: LineCounter,
  at: (offset: number) => string,
): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of lexemes) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
    }
    // The stack also holds the document and the scalar at hand.
    if (parser.stack.length > MAX_DEPTH + 2) {
      throw new CredibleError(`${at(parser.offset)}: ${TOO_DEEP}`);
    }
  }
  yield* parser.end();
}

function toFields(root: ParsedNode | null, text: string, at: (offset: number) => string): Field {
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<ParsedNode, ParsedNode>();
  const tally = newTally();

  function convert(node: ParsedNode | null, offset: number, path: string, depth: number): Field {
    const place = { source: at(offset), path, tally };
    const nothing: Field = new Field(place, { kind: "nothing" });
    // Aliases can make a small file deep or large, so the limits hold for what they expand to.
    if (depth > MAX_DEPTH) nothing.fail(TOO_DEEP);
    nothing.count(1, "values");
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
      nothing.count(node.source.length, "characters");
      if (!quoted && /^(|~|null)$/i.test(node.source)) return nothing;
      return new Field(place, { kind: "text", text: node.source, quoted });
    }
    if (node.flow) checkCommas(node, text, nothing);
    if (!isMap(node)) {
      const items = node.items.map((item, index) =>
        convert(item, item.range?.[0] ?? offset, childPath(path, index), depth + 1),
      );
      return new Field(place, { kind: "list", items });
    }
    const entries = new Map<string, Field>();
    for (const { key, value } of node.items) {
      if (!isScalar(key)) nothing.fail("a key must be plain text.");
      nothing.count(key.source.length, "characters");
      const field = convert(value, key.range[0], childPath(path, key.source), depth + 1);
      if (entries.has(key.source)) field.fail(REPEATED_KEY);
      entries.set(key.source, field);
    }
    return new Field(place, { kind: "map", entries });
  }

  return convert(root, root?.range[0] ?? 0, "", 0);
}

/** `[1,500]` may well be two values, but `[1,000]`, `[1,500, 2,500]` and `{ gte: 1,500 }` are not. */
function checkCommas(node: YAMLMap.Parsed | YAMLSeq.Parsed, text: string, field: Field): void {
  const members = isMap(node) ? node.items.flatMap(({ key, value }) => [key, value]) : node.items;
  const bare = (member: unknown): string =>
    isScalar(member) && member.type === "PLAIN" ? (member.source ?? "") : "";
  const pairs = members.slice(1).map((right, index) => {
    const left = members[index];
    const gap = left?.range && right?.range ? text.slice(left.range[1], right.range[0]) : "";
    return { left: bare(left), gap, right: bare(right) };
  });
  const doubtful = pairs.find(groups.isOneNumber) ?? pairs.find(groups.mayBeOneNumber);
  if (!doubtful) return;
  const spaced = pairs.some(({ gap }) => gap !== ",");
  if (spaced || groups.isOneNumber(doubtful)) groups.refuseSplit(doubtful, field);
  field.place.tally?.warnings.push(
    `${field.origin}: ${groups.describeSplit(doubtful)}. If that is meant, put a space after it.`,
  );
}
