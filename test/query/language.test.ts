import { expect } from "chai";
import fc from "fast-check";

import { CredibleError } from "../../src/errors";
import { didYouMean, SourceError } from "../../src/project/syntax";
import { compileQuery } from "../../src/query/language/compile";
import { parseQuery } from "../../src/query/language/parse";
import type { Expression } from "../../src/query/language/tree";
import { readLuauDetectors } from "../../src/query/sources/luau";
import { NAMED_QUERIES } from "../../src/query/sources/named";

const compile = (text: string) => compileQuery({ file: "q.paql", text });
const clauseOf = (text: string) =>
  parseQuery({ file: "q.paql", text: `FIND Contract c WHERE ${text}` }).clauses[0];

/** An expression with all of its parentheses. */
function printed(node: Expression): string {
  switch (node.kind) {
    case "literal":
      return typeof node.value === "string" ? JSON.stringify(node.value) : String(node.value);
    case "variable":
      return node.name;
    case "property":
      return `${printed(node.object)}.${node.name.text}`;
    case "call":
      return `${node.name}(${node.operands.map(printed).join(", ")})`;
    case "is":
      return `(${printed(node.object)} IS ${node.class.text})`;
    case "!":
      return `(!${printed(node.operands[0])})`;
    case "exists": {
      const declarations = node.declarations.map(
        (each) =>
          `${each.class.text} ${each.name.text}${each.source ? ` IN ${printed(each.source)}` : ""}`,
      );
      const where =
        node.clauses.length > 0 ? ` WHERE { ${node.clauses.map(printed).join(", ")} }` : "";
      return `(EXISTS ${declarations.join(", ")}${where})`;
    }
    default:
      return `(${node.operands.map(printed).join(` ${node.kind} `)})`;
  }
}

describe("the query language", () => {
  it("binds . before !, ! before ==, == before &&, and && before ||", () => {
    expect(printed(clauseOf("a || !b.c == d && e IS F"))).to.equal(
      "(a || (((!b.c) == d) && (e IS F)))",
    );
  });

  it("unfolds a chain of declarations from its far end", () => {
    expect(printed(clauseOf("(EXISTS A a IN B b IN C d IN c.e,)"))).to.equal(
      "(EXISTS C d IN c.e, B b IN d, A a IN b)",
    );
  });

  it("reads comments, trailing commas, hex integers and names that begin like keywords", () => {
    const text = `/* (((\n */ FIND StorageVar INDEX, -- one "\n WHERE INDEX.slot == 0x1f, // two\n AS trueSlot = INDEX.slot,`;
    expect(compile(text).columns).to.deep.equal(["trueSlot"]);
    expect(printed(clauseOf("0x1f == 18446744073709551617"))).to.equal(
      "(31 == 18446744073709551617)",
    );
  });

  it("decodes four escapes, and keeps the backslash of any other", () => {
    expect(clauseOf(String.raw`"\"\\\n\t\[--"`)).to.include({ value: '"\\\n\t\\[--' });
  });

  const errors: [string, string][] = [
    ["FIND Fuction f", "1:6: there is no class Fuction. Did you mean Function?"],
    [
      "FIND Function f\nWHERE f.nmae == 1",
      "2:9: a Function has no property nmae. Did you mean name?",
    ],
    ["FIND Function func WHERE fun.isConstructor", "1:26: fun is not declared. Did you mean func?"],
    ["FIND Function f where f.isConstructor", 'but found "where". Did you mean WHERE?'],
    [
      'FIND Function f WHERE regexMach(f.name, "a")',
      "1:23: there is no function regexMach. Did you mean regexMatch?",
    ],
    [
      'FIND Function f WHERE regexMatch(f.name, "(a")',
      "1:42: this is no regular expression: missing closing )",
    ],
    [
      'FIND Function f WHERE regexMatch(f, "a")',
      "1:34: an argument must be a string, but this is a Function.",
    ],
    ["FIND Function f WHERE f.name", "1:23: a clause must be a boolean, but this is a string."],
    ["FIND Function f WHERE !f", "1:24: an operand of ! must be a boolean"],
    ["FIND Function f WHERE f.name == 1", "1:30: a string cannot be compared with an integer."],
    ["FIND Function f WHERE f == f.contract", "a Function cannot be compared with a Contract."],
    ["FIND Function f WHERE f.name IS Function", "IS tests an object, but this is a string."],
    ["FIND Path p", "1:6: a Path cannot be drawn from the whole project."],
    ["FIND Function f, Contract c IN f", "1:32: a Contract cannot be drawn from this."],
    ["FIND Function f IN c, Contract c", "1:20: c is not declared."],
    ["FIND Function f, Contract f", "1:27: f is already declared."],
    ["FIND Function f WHERE (EXISTS Revert r IN f) AS r", "1:49: r is not declared."],
    ["FIND Function f AS all = f.reachable", "1:26: this is a collection."],
    ["FIND Function f AS f, f", "1:23: there are two columns named f."],
    ["FIND Function f WHERE f.constructor", "has no property constructor"],
    ['FIND Function f WHERE f.name == "open', "1:33: expected"],
    ["", 'expected "FIND", but the text ends.'],
  ];
  for (const [text, message] of errors)
    it(`refuses ${JSON.stringify(text)}`, () =>
      expect(() => compile(text)).to.throw(SourceError, message));

  it("keeps control characters out of an error", () => {
    expect(() => compile("FIND \x1b[2J")).to.throw(/^[^\x1b]+$/); // eslint-disable-line no-control-regex
  });

  it("suggests no name that is far from what was written", () => {
    expect(didYouMean("owner", ["balance", "order"])).to.equal("");
  });

  it("warns that a selector has no 0x", () => {
    const { warnings } = compile('FIND Function f WHERE f.selector == "0xa9059cbb"');
    expect(warnings).to.deep.equal(["q.paql:1:37: a selector has no 0x, so this never matches."]);
  });

  it("refuses by name what is past a limit of size or depth", () => {
    const nested = (depth: number) =>
      `FIND Contract c WHERE ${"(".repeat(depth)}true${")".repeat(depth)}`;
    const variables = (count: number) =>
      `FIND ${Array.from({ length: count }, (_, at) => `Contract c${at}`)}`;
    expect(compile(nested(32)).columns).to.have.length(1);
    expect(compile(variables(64)).columns).to.have.length(64);
    expect(compile(`FIND Contract c WHERE ${"!".repeat(5000)}true`).columns).to.have.length(1);
    expect(() => compile(nested(33))).to.throw(
      "1:55: brackets nest deeper than the depth limit of 32",
    );
    expect(() => compile(variables(65))).to.throw("size limit of 64 variables");
    expect(() => compile(`FIND Contract c WHERE c${".a".repeat(33)}`)).to.throw(
      "depth limit of 32",
    );
    expect(() => compile(`FIND Contract c${" ".repeat(16_384)}`)).to.throw("size limit of 16384");
  });

  describe("under fuzzing", () => {
    const seeded = { seed: 22, numRuns: Number(process.env.PARSER_RUNS ?? 200) };

    /** Texts of one form each, so a text is what its tree must print as. */
    const { expression } = fc.letrec<{ expression: string }>((tie) => {
      const inner = tie("expression");
      const name = fc.constantFrom("a", "_b1", "INx", "contract", "truely");
      const leaf = fc.oneof(
        name,
        fc.bigInt({ min: 0n }).map(String),
        fc.string().map((text) => JSON.stringify(text)),
      );
      return {
        expression: fc.oneof(
          { maxDepth: 3 },
          leaf,
          fc.tuple(inner, name).map(([object, property]) => `(!${object}).${property}`),
          fc
            .tuple(inner, fc.constantFrom("==", "!=", "&&", "||"), inner)
            .map((parts) => `(${parts.join(" ")})`),
          fc.tuple(name, inner, inner).map(([callee, a, b]) => `${callee}(${a}, ${b})`),
          fc.tuple(inner, name).map(([object, type]) => `(${object} IS ${type})`),
          fc
            .tuple(name, inner, inner)
            .map(([each, from, clause]) => `(EXISTS T ${each} IN ${from} WHERE { ${clause} })`),
        ),
      };
    });

    const edits = fc.array(
      fc.tuple(
        fc.nat(),
        fc.nat(6),
        fc.oneof(
          fc.string({ unit: "binary", maxLength: 2 }),
          fc.constantFrom(...'(){}[],."!=\\\n', " IN ", "--", "/*", "[[", "EXISTS ", " AS "),
        ),
      ),
      { minLength: 1, maxLength: 3 },
    );

    function survives(texts: string[], read: (text: string) => unknown) {
      const property = fc.property(fc.constantFrom(...texts), edits, (original, changes) => {
        const text = changes.reduce(
          (each, [at, cut, added]) =>
            each.slice(0, at % each.length) + added + each.slice((at % each.length) + cut),
          original,
        );
        try {
          read(text);
        } catch (error) {
          if (!(error instanceof CredibleError)) throw error;
          if (error instanceof SourceError)
            expect(error.column - 1).to.be.at.most(text.split("\n")[error.line - 1].length);
        }
      });
      fc.assert(property, seeded);
    }

    it("reads back any expression that it can print", () => {
      fc.assert(
        fc.property(expression, (text) => printed(clauseOf(text)) === text),
        seeded,
      );
    });

    it("takes a damaged query, or refuses it at a place within the text", () => {
      survives(
        [...NAMED_QUERIES.values()].map(({ pattern }) => pattern.text),
        compile,
      );
    });

    it("does the same for a damaged detector", () => {
      const script = `local d = Detector.register({ id = "a" .. 'b', pattern = [[FIND Contract c]] })\nd:add_pattern("x"):report{ message = "$c" }`;
      survives([script], (text) => readLuauDetectors({ file: "d.luau", text }));
    });
  });
});

describe("a Luau detector", () => {
  const read = (text: string) => readLuauDetectors({ file: "d.luau", text });

  it("is read past types, functions and control flow", () => {
    const script = `--!strict
      type Row = { name: string? }
      local function helper(row: Row): number
        local count = 0
        for _, each in { 1.5, 2 } do count += each end
        return if row["name"] ~= nil then count else -1
      end
      local first = Detector.register { id = "one", check = function(x) return x.id == 1, 2 end, message = "M" }
      first:add_pattern [==[FIND Contract c]==]
      Detector.register({ id = 'two', pattern = "FIND\\tFunction f" })`;
    expect(
      read(script).map(({ id, pattern, message }) => [id, pattern.text, message]),
    ).to.deep.equal([
      ["one", "FIND Contract c", "M"],
      ["two", "FIND\tFunction f", undefined],
    ]);
  });

  it("gives an error in its pattern the line and column of the file", () => {
    const [{ pattern }] = read(
      `Detector.register {\n  id = "a",\n  pattern = [[FIND Contrct c]],\n}`,
    );
    expect(() => compileQuery(pattern)).to.throw("d.luau:3:20: there is no class Contrct.");
  });

  const register = (pattern: string) => `Detector.register({ id = "a", pattern = ${pattern} })`;
  const refusals: [string, string][] = [
    [register('string.format("FIND %s x", kind)'), "this pattern is computed"],
    [register("`FIND {kind} x`"), "this pattern is computed"],
    [register('strict and "FIND Contract c" or "FIND Function f"'), "this pattern is computed"],
    [
      `local q = "FIND Contract c" if x then q = "FIND Function f" end ${register("q")}`,
      "this pattern is computed",
    ],
    [
      `local q = "FIND Contract c" q ..= " WHERE c.isLibrary" ${register("q")}`,
      "this pattern is computed",
    ],
    [
      `local q = "FIND Contract c" for _, q in all do ${register("q")} end`,
      "this pattern is computed",
    ],
    [
      `local q = "FIND Contract c" local function add(q) ${register("q")} end`,
      "this pattern is computed",
    ],
    ["Detector.register(make())", "needs a table that is written out"],
    ['Detector.register({ id = "a" })', "has no pattern"],
    ['Detector.register({ pattern = "FIND Contract c" })', "needs an id"],
    ["FIND Contract c", "has no call of Detector.register"],
    [
      `local q, r = "FIND Contract c", "FIND Function f" ${register("r")}`,
      "this pattern is computed",
    ],
    [
      'local t = { id = "a", pattern = "FIND Contract c" } t.pattern = f() Detector.register(t)',
      "needs a table",
    ],
    [
      `local a0 = "xx" ${Array.from({ length: 40 }, (_, n) => `local a${n + 1} = a${n} .. a${n}`).join(" ")}`,
      "size limit",
    ],
  ];
  for (const [script, message] of refusals)
    it(`is refused, and not passed over, for ${script.slice(0, 100)}`, () => {
      expect(() => read(script)).to.throw(CredibleError, message);
    });
});
