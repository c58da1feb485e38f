import { type FunctionFragment, hexlify } from "ethers";

import { CredibleError } from "../../errors";
import { quote } from "./quote";
import { MAX_DEPTH, TOO_DEEP, tooMany, type Total, TOTALS } from "./limits";

export const REPEATED_KEY = "this key is given twice. Remove one.";

export const WRAPPED_LIST = "this is a list wrapped in a list. Remove one pair of brackets.";

const JSON_LITERAL = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

/** What the fields of one file share. */
export interface Tally {
  /** What the file may still hold. */
  readonly left: Record<Total, number>;
  /** By their text. A long batch repeats a few, and parsing one costs more than encoding its call. */
  readonly signatures: Map<string, FunctionFragment>;
  /** About text that could be meant in another way than the parser took it. */
  readonly warnings: string[];
}

export function newTally(): Tally {
  return { left: { ...TOTALS }, signatures: new Map(), warnings: [] };
}

/** The file as a whole is too large, so no reader may carry on without the field that says so. */
export class TooLarge extends CredibleError {
  override readonly name = "CredibleError";
}

export type Content =
  | { readonly kind: "nothing" }
  | { readonly kind: "text"; readonly text: string; readonly quoted: boolean }
  | { readonly kind: "list"; readonly items: readonly Field[] }
  | { readonly kind: "map"; readonly entries: ReadonlyMap<string, Field> };

export interface Place {
  /** A file with its line, or the name of an API. */
  readonly source: string;
  /** Such as "steps[0].assert.gte". */
  readonly path: string;
  readonly tally?: Tally;
}

export function childPath(path: string, key: string | number): string {
  if (typeof key === "number") return `${path}[${key}]`;
  if (!/^[\w-]{1,40}$/.test(key)) return `${path}[${quote(key)}]`;
  return path === "" ? key : `${path}.${key}`;
}

/**
 * A piece of input that knows where it stands, so that each error names its file, line and field.
 * Scalars stay the text that was typed: only the ABI can tell a number from an address.
 */
export class Field {
  constructor(
    readonly place: Place,
    readonly content: Content,
  ) {}

  /**
   * Wraps a JavaScript value. An ethers contract or signer stands for its address, and so does any
   * object for which `addressOf` gives one.
   */
  static of(
    value: unknown,
    place: Place,
    addressOf?: (object: object) => string | undefined,
    depth = 0,
  ): Field {
    const field = (content: Content): Field => new Field(place, content);
    const text = (text: string, quoted = true): Field => field({ kind: "text", text, quoted });
    const child = (item: unknown, key: string | number): Field =>
      Field.of(item, { ...place, path: childPath(place.path, key) }, addressOf, depth + 1);
    const nothing: Field = field({ kind: "nothing" });

    if (depth > MAX_DEPTH) nothing.fail(TOO_DEEP);
    if (value === undefined || value === null) return nothing;
    if (typeof value === "string") return text(value);
    if (typeof value === "number" && !Number.isSafeInteger(value)) {
      nothing.fail(
        `${value} is not an exact integer as a bare number. Write its digits in quotes.`,
      );
    }
    if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") {
      return text(String(value), false);
    }
    if (typeof value !== "object") nothing.fail(`a ${typeof value} is not a value.`);
    if (value instanceof Promise) nothing.fail("this is a promise. Await it first.");
    if (value instanceof Uint8Array) return text(hexlify(value));
    if (value instanceof Date) return text(value.toJSON()?.replace(/\.\d+Z$/, "Z") ?? "");
    if (Array.isArray(value)) return field({ kind: "list", items: Array.from(value, child) });
    if ("getAddress" in value && typeof value.getAddress === "function") {
      const { target, address } = value as { target?: unknown; address?: unknown };
      const known = target ?? address;
      if (typeof known !== "string") nothing.fail("pass `await getAddress()` of this object.");
      return text(known);
    }
    const address = addressOf?.(value);
    if (address !== undefined) return text(address);
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return field({ kind: "map", entries: new Map(entries.map(([k, v]) => [k, child(v, k)])) });
  }

  get origin(): string {
    return [this.place.source, this.place.path].filter(Boolean).join(": ");
  }

  fail(message: string): never {
    throw new CredibleError(`${this.origin}: ${message}`);
  }

  /** Counts against one of the file's limits, before the work of reading so much is done. */
  count(amount: number, total: Total): void {
    const { tally } = this.place;
    if (!tally || (tally.left[total] -= amount) >= 0) return;
    throw new TooLarge(`${this.origin}: ${tooMany(total, TOTALS[total])}`);
  }

  text(expected = "text"): string {
    return this.content.kind === "text" ? this.content.text : this.mismatch(expected);
  }

  list(): readonly Field[] {
    return this.content.kind === "list" ? this.content.items : this.mismatch("a list");
  }

  keys(): string[] {
    if (this.content.kind !== "map") this.mismatch("keys with values");
    return [...this.content.entries.keys()];
  }

  /** The value of a key, even an empty one. */
  get(key: string): Field | undefined {
    return this.content.kind === "map" ? this.content.entries.get(key) : undefined;
  }

  /** The value of a key, unless it is null or "", which other tools write for "none". */
  filled(key: string): Field | undefined {
    const content = this.get(key)?.content;
    const empty = content?.kind === "nothing" || (content?.kind === "text" && content.text === "");
    return empty ? undefined : this.get(key);
  }

  require(key: string): Field {
    if (this.content.kind !== "map") this.mismatch("keys with values");
    return this.get(key) ?? this.fail(`"${key}" is missing.`);
  }

  /** Refuses any other key, since a misspelt one would drop a condition in silence. */
  allow(keys: readonly string[]): this {
    const unknown = this.keys().find((key) => !keys.includes(key));
    if (unknown !== undefined) {
      this.require(unknown).fail(`unknown key. The keys here are: ${keys.join(", ")}.`);
    }
    return this;
  }

  /** The one key of `keys` that is present. */
  oneOf<Key extends string>(keys: readonly Key[], what: string): Key {
    const [first, second] = keys.filter((key) => this.get(key));
    if (first === undefined) this.fail(`${what} is missing. Add one of: ${keys.join(", ")}.`);
    if (second !== undefined) {
      this.require(second).fail(`"${first}" is already here. Write a step for each.`);
    }
    return first;
  }

  /** The value as `JSON.parse` would give it, to write out what we carry and do not interpret. */
  toJson(): unknown {
    const { content } = this;
    if (content.kind === "nothing") return null;
    if (content.kind === "list") return content.items.map((item) => item.toJson());
    if (content.kind === "map") {
      return Object.fromEntries([...content.entries].map(([key, item]) => [key, item.toJson()]));
    }
    const { text, quoted } = content;
    if (quoted || !JSON_LITERAL.test(text)) return text;
    const value = JSON.parse(text) as unknown;
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      this.fail("this number is too large to be written out exactly. Put it in quotes.");
    }
    return value;
  }

  private mismatch(expected: string): never {
    const { content } = this;
    if (content.kind === "list" && this.place.path.endsWith("]")) {
      this.fail(`expected ${expected}, but ${WRAPPED_LIST}`);
    }
    const others = { nothing: "nothing", list: "a list", map: "keys with values" };
    const found = content.kind === "text" ? quote(content.text) : others[content.kind];
    this.fail(`expected ${expected}, but found ${found}.`);
  }
}
