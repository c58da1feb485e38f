// Reads the detectors of a Vanguard script from its literals.
import { CredibleError } from "../../errors";
import { positionOf, SourceError, type SourceText } from "../../project/syntax";
import type { Detector } from "./detector";
import { LONGEST_SCRIPT, type LuauNode, parseLuau } from "./luau-syntax";

type Text = { readonly kind: "string"; readonly text: string; readonly at: number };
type Table = {
  readonly kind: "table";
  readonly fields: ReadonlyMap<string, Literal>;
  readonly at: number;
};
type Pattern = { readonly kind: "pattern"; readonly query: Text; report?: Table };
type Registered = {
  readonly kind: "detector";
  readonly table: Table;
  readonly patterns: Pattern[];
};

/** What is known of a value without running the script. */
type Literal =
  Text | Table | Pattern | Registered | { readonly kind: "unknown"; readonly at: number };

function textOf(table: Table | undefined, key: string): string | undefined {
  const field = table?.fields.get(key);
  return field?.kind === "string" ? field.text : undefined;
}

function isData(value: Literal | undefined): boolean {
  return value?.kind === "string" || value?.kind === "table";
}

class Reader {
  readonly detectors: Registered[] = [];
  private readonly names = new Map<string, Literal>();

  constructor(private readonly source: SourceText) {}

  fail(at: number, reason: string): never {
    throw new SourceError(this.source, at, reason);
  }

  read(node: LuauNode): Literal {
    const unknown = { kind: "unknown", at: node.at } as const;
    switch (node.kind) {
      case "string":
        return node;
      case "name":
        return this.names.get(node.name) ?? unknown;
      case "binding": {
        const value = this.read(node.value);
        // A second assignment may be in a branch or a loop, so which text counts is not known.
        this.names.set(node.name, this.names.has(node.name) && isData(value) ? unknown : value);
        return unknown;
      }
      case "change":
        for (const name of node.names)
          if (isData(this.names.get(name))) this.names.set(name, unknown);
        return unknown;
      case "table": {
        const fields = new Map<string, Literal>();
        for (const part of node.parts) {
          if (part.kind === "binding") fields.set(part.name, this.read(part.value));
          else this.read(part);
        }
        return { kind: "table", fields, at: node.at };
      }
      case "concatenation": {
        const parts = node.parts.map((part) => this.read(part));
        if (!parts.every((part) => part.kind === "string")) return unknown;
        if (parts.reduce((length, { text }) => length + text.length, 0) > LONGEST_SCRIPT)
          this.fail(node.at, `this text is past the size limit of ${LONGEST_SCRIPT} characters.`);
        return { ...parts[0]!, text: parts.map(({ text }) => text).join("") };
      }
      case "chain":
        return this.chain(node.parts);
      case "member":
        return unknown;
      default:
        for (const part of node.parts) this.read(part);
        return unknown;
    }
  }

  private chain([first, ...suffixes]: readonly LuauNode[]): Literal {
    let value = this.read(first!);
    let receiver = value;
    let method: string | undefined;
    for (const suffix of suffixes) {
      const unknown = { kind: "unknown", at: suffix.at } as const;
      if (suffix.kind === "member") {
        [receiver, method] = [value, suffix.name];
        value = (value.kind === "table" && value.fields.get(method)) || unknown;
        continue;
      }
      const args = "parts" in suffix ? suffix.parts.map((part) => this.read(part)) : [];
      // Anything after the first argument, even an operator, is another part.
      const argument = suffix.kind === "call" && args.length === 1 ? args[0]! : unknown;
      if (method === "register" && first!.kind === "name" && first!.name === "Detector")
        value = this.register(argument, suffix.at);
      else if (method === "add_pattern") value = this.addPattern(receiver, argument, suffix.at);
      else if (method === "report" && receiver.kind === "pattern" && argument.kind === "table") {
        receiver.report = argument;
        value = receiver;
      } else value = unknown;
      method = undefined;
    }
    return value;
  }

  private register(table: Literal, at: number): Registered {
    if (table.kind !== "table")
      this.fail(
        at,
        "Detector.register needs a table that is written out, as the script is not run.",
      );
    const detector: Registered = { kind: "detector", table, patterns: [] };
    this.detectors.push(detector);
    const pattern = table.fields.get("pattern");
    if (pattern) this.addPattern(detector, pattern, at).report = table;
    return detector;
  }

  private addPattern(detector: Literal, query: Literal, at: number): Pattern {
    if (detector.kind !== "detector")
      this.fail(
        at,
        "it takes running the script to tell which detector this is. Call add_pattern on what Detector.register returns.",
      );
    if (query.kind !== "string")
      this.fail(
        "at" in query ? query.at : at,
        "this pattern is computed, and the script is not run. Write it as a plain string, or a name that is set once.",
      );
    const pattern: Pattern = { kind: "pattern", query };
    detector.patterns.push(pattern);
    return pattern;
  }
}

/** One for each pattern. A pattern that cannot be read is an error, and is never passed over. */
export function readLuauDetectors(source: SourceText): Detector[] {
  const reader: Reader = new Reader(source);
  reader.read(parseLuau(source));
  if (reader.detectors.length === 0)
    throw new CredibleError(
      `${source.file} has no call of Detector.register. A plain query belongs in a .paql file.`,
    );
  return reader.detectors.flatMap(({ table, patterns }) => {
    const id =
      textOf(table, "id") ??
      reader.fail(table.at, "this detector needs an id that is a plain string.");
    if ((textOf(table, "language") ?? "solidity").toLowerCase() !== "solidity")
      reader.fail(table.at, 'this detector is for another language. Only "solidity" is read.');
    if (patterns.length === 0) reader.fail(table.at, "this detector has no pattern. Add one.");
    return patterns.map(({ query, report }) => ({
      id,
      name: textOf(table, "name"),
      description: textOf(table, "description"),
      pattern: { file: source.file, text: query.text, start: positionOf(source, query.at) },
      title: textOf(report, "title") ?? textOf(table, "title"),
      message: textOf(report, "message") ?? textOf(table, "message"),
    }));
  });
}
