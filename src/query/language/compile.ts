// Checks the types of a query, and turns it into functions that run it.
import type { PathSet } from "../../analysis/paths";
import { didYouMean, positionOf, SourceError, type SourceText } from "../../project/syntax";
import {
  classNamed,
  drawOf,
  familyOf,
  isCollection,
  OBJECT_CLASSES,
  pathsOf,
  propertiesOf,
  testFor,
  yieldsOf,
} from "../dialect";
import type { CodeObject } from "../dialect/objects";
import { LIMITS } from "../limits";
import {
  drawing,
  eachPath,
  type Evaluate,
  type Loop,
  mergedPaths,
  search,
  summarizing,
} from "./loops";
import { parseQuery } from "./parse";
import { pathUseOf } from "./path-uses";
import { regexOf } from "./regex";
import {
  type Block,
  type Declaration,
  type Expression,
  type Name,
  variableNamed,
  variablesIn,
} from "./tree";

export interface CompiledQuery {
  readonly source: SourceText;
  readonly columns: readonly string[];
  readonly cells: readonly Evaluate[];
  readonly loops: readonly Loop[];
  readonly warnings: readonly string[];
}

interface Typed {
  readonly type: string;
  readonly evaluate: Evaluate;
}

/** The class of each variable in scope. */
type Variables = Map<string, string>;

type Node<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

/** A declaration whose source has been checked. */
interface Source {
  readonly name: string;
  readonly items?: Loop["items"];
  readonly paths?: Evaluate<PathSet>;
}

function described(type: string): string {
  return isCollection(type)
    ? "a collection"
    : `${/^[aeiou]/i.test(type) && type !== "Use" ? "an" : "a"} ${type}`;
}

function conjuncts(node: Expression): Expression[] {
  return node.kind === "&&" ? node.operands.flatMap(conjuncts) : [node];
}

class Compiler {
  readonly warnings: string[] = [];
  private declared = 0;
  /** Each `EXISTS` that a summary of paths answers. */
  private readonly pathTests = new Map<
    Expression,
    { name: string; bit: number; evaluate?: Evaluate }
  >();

  constructor(private readonly source: SourceText) {}

  fail(at: number, reason: string): never {
    throw new SourceError(this.source, at, reason);
  }

  /** Adds the block's variables to `variables`. */
  block(block: Block, variables: Variables, shown: readonly Expression[]): Loop[] {
    const sources = block.declarations.map((each) => this.declaration(each, variables));
    const uses = sources.map(({ name, paths }) => paths && pathUseOf(name, block, shown));
    // A summary needs every other variable of its tests, so its loop goes last. One path gets that place.
    const last = uses.findLastIndex((use) => use?.kind === "tests" && use.tests.length > 0);
    const summarized = uses[last]?.kind === "tests" ? uses[last] : undefined;
    summarized?.tests.forEach((test, at) =>
      this.pathTests.set(test, { name: sources[last]!.name, bit: 1 << at }),
    );

    const loops = sources.map(({ name, items, paths }, at): Loop => {
      const use = uses[at];
      const isAnyPath =
        use?.kind === "source" || (use?.kind === "tests" && !use.isShown && use.tests.length === 0);
      const listed: Loop["items"] = (bindings, scope) =>
        isAnyPath ? mergedPaths(paths!(bindings, scope)) : eachPath(paths!(bindings, scope), scope);
      return { name, items: items ?? listed, clauses: [] };
    });
    if (summarized) loops.push(...loops.splice(last, 1));

    // Each clause is tested as soon as its variables are bound.
    for (const clause of block.clauses.flatMap(conjuncts)) {
      const used = variablesIn([clause]);
      const loop = loops.findLast(({ name }) => used.includes(name)) ?? loops[0]!;
      loop.clauses.push(this.expect("boolean", clause, variables, "A clause"));
    }
    if (summarized)
      loops.push(this.summaryLoop(loops.pop()!, sources[last]!.paths!, summarized, variables));
    return loops;
  }

  /** Where the rows show the path, paths are listed only if a summary says that one of them passes. */
  private summaryLoop(
    listing: Loop,
    paths: Evaluate<PathSet>,
    { tests, isShown }: { tests: readonly Expression[]; isShown: boolean },
    variables: Variables,
  ): Loop {
    const { name, clauses } = listing;
    const outer = variablesIn(tests).filter((each) => each !== name && variables.has(each));
    const summarize = summarizing(
      name,
      tests.map((test) => this.pathTests.get(test)!.evaluate!),
      outer,
    );
    return {
      ...listing,
      items(bindings, scope) {
        const passing = summarize(paths(bindings, scope), bindings, scope).find((summary) =>
          clauses.every((clause) => clause(bindings.set(name, summary), scope)),
        );
        return passing === undefined ? [] : isShown ? listing.items(bindings, scope) : [passing];
      },
    };
  }

  private className({ text, at }: Name): string {
    return (
      classNamed(text) ??
      this.fail(at, `there is no class ${text}.${didYouMean(text, OBJECT_CLASSES)}`)
    );
  }

  private declaration(declaration: Declaration, variables: Variables): Source {
    const { text: name, at } = declaration.name;
    const type = this.className(declaration.class);
    if (variables.has(name))
      this.fail(at, `${name} is already declared. Give this one another name.`);
    if (++this.declared > LIMITS.variables)
      this.fail(at, `the query is past the size limit of ${LIMITS.variables} variables. Split it.`);
    const source = declaration.source
      ? this.drawnFrom(declaration, type, this.expression(declaration.source, variables))
      : this.drawnFromProject(declaration, type);
    variables.set(name, type);
    return { name, ...source };
  }

  private drawnFromProject(declaration: Declaration, type: string): Partial<Source> {
    if (type === "Contract") return { items: (_, { contracts }) => contracts };
    const draw = drawOf("Contract", type);
    if (draw === undefined)
      this.fail(
        declaration.class.at,
        `${described(type)} cannot be drawn from the whole project. Add IN and what it belongs to.`,
      );
    const drawFrom = drawing(draw, testFor(type));
    return {
      *items(_, scope) {
        for (const contract of scope.contracts) yield* drawFrom(contract, scope);
      },
    };
  }

  private drawnFrom(declaration: Declaration, type: string, source: Typed): Partial<Source> {
    const subject = source.evaluate as Evaluate<never>;
    const paths = type === "Path" ? pathsOf(source.type) : undefined;
    if (paths) return { paths: (bindings, scope) => paths(subject(bindings, scope), scope) };
    const draw = drawOf(source.type, type);
    if (draw === undefined) {
      const others = yieldsOf(source.type).join(", ") || "nothing";
      this.fail(
        declaration.source!.at,
        `${described(type)} cannot be drawn from this. It is ${described(source.type)}, which yields ${others}.`,
      );
    }
    const drawFrom = drawing(draw, testFor(type));
    return { items: (bindings, scope) => drawFrom(subject(bindings, scope), scope) };
  }

  private expect(type: string, node: Expression, variables: Variables, role: string): Evaluate {
    const found = this.expression(node, variables);
    if (found.type === type) return found.evaluate;
    this.fail(
      node.at,
      `${role.toLowerCase()} must be ${described(type)}, but this is ${described(found.type)}.`,
    );
  }

  /** An expression that can be compared or shown. */
  single(node: Expression, variables: Variables): Typed {
    const found = this.expression(node, variables);
    if (isCollection(found.type))
      this.fail(node.at, "this is a collection. Draw a variable from it with IN.");
    return found;
  }

  private expression(node: Expression, variables: Variables): Typed {
    switch (node.kind) {
      case "literal":
        return {
          type: typeof node.value === "bigint" ? "integer" : typeof node.value,
          evaluate: () => node.value,
        };
      case "variable": {
        const { name, at } = node;
        const hint = (): string => didYouMean(name, [...variables.keys(), "true", "false"]);
        const type = variables.get(name) ?? this.fail(at, `${name} is not declared.${hint()}`);
        return { type, evaluate: (bindings) => bindings.get(name) as CodeObject };
      }
      case "property":
        return this.property(node, variables);
      default:
        return { type: "boolean", evaluate: this.condition(node, variables) };
    }
  }

  private property({ object, name }: Node<"property">, variables: Variables): Typed {
    const { type, evaluate } = this.expression(object, variables);
    const properties = propertiesOf(type);
    const property = properties.get(name.text);
    if (property === undefined) {
      const known = [...properties.keys()];
      const hint =
        didYouMean(name.text, known) ||
        (known.length > 0 ? ` It has ${known.sort().join(", ")}.` : "");
      this.fail(name.at, `${described(type)} has no property ${name.text}.${hint}`);
    }
    return {
      type: property.type,
      evaluate: (bindings, scope) => property.get(evaluate(bindings, scope) as never, scope),
    };
  }

  private condition(
    node: Exclude<Expression, { kind: "literal" | "variable" | "property" }>,
    variables: Variables,
  ): Evaluate {
    switch (node.kind) {
      case "call":
        return this.call(node, variables);
      case "exists":
        return this.exists(node, variables);
      case "is": {
        const { type, evaluate } = this.single(node.object, variables);
        if (!classNamed(type))
          this.fail(node.at, `IS tests an object, but this is ${described(type)}.`);
        const has = testFor(this.className(node.class));
        return (bindings, scope) => has(evaluate(bindings, scope) as CodeObject);
      }
      case "==":
      case "!=":
        return this.equality(node, variables);
    }
    const operands = node.operands.map((each) =>
      this.expect("boolean", each, variables, `An operand of ${node.kind}`),
    );
    if (node.kind === "&&")
      return (bindings, scope) => operands.every((each) => each(bindings, scope));
    if (node.kind === "||")
      return (bindings, scope) => operands.some((each) => each(bindings, scope));
    return (bindings, scope) => !operands[0]!(bindings, scope);
  }

  private equality(
    { kind, operands, at }: Extract<Expression, { operands: unknown }>,
    variables: Variables,
  ): Evaluate {
    const [left, right] = operands.map((operand) => this.single(operand, variables)) as [
      Typed,
      Typed,
    ];
    // The user of a value is typed as an expression, but may be a statement.
    const [a, b] = [left, right].map(({ type }) =>
      familyOf(type).replace("Statement", "Expression"),
    );
    if (a !== b)
      this.fail(at, `${described(left.type)} cannot be compared with ${described(right.type)}.`);
    this.warnOfPrefix(operands);
    const wanted = kind === "==";
    return (bindings, scope) =>
      (left.evaluate(bindings, scope) === right.evaluate(bindings, scope)) === wanted;
  }

  private call({ name, operands, at }: Node<"call">, variables: Variables): Evaluate {
    if (name !== "regexMatch")
      this.fail(
        at,
        `there is no function ${name}.${didYouMean(name, ["regexMatch"]) || " The only one is regexMatch."}`,
      );
    if (operands.length !== 2) this.fail(at, "regexMatch takes a string and a pattern.");
    const [subject, pattern] = operands.map(
      (operand) => this.expect("string", operand, variables, "An argument") as Evaluate<string>,
    );
    const written = operands[1]!;
    const fail = (reason: string): never => this.fail(written.at, reason);
    if (written.kind === "literal") regexOf(written.value as string, fail);
    this.warnOfPrefix(operands);
    return (bindings, scope) =>
      regexOf(pattern!(bindings, scope), fail).matches(subject!(bindings, scope));
  }

  private exists(node: Node<"exists">, variables: Variables): Evaluate {
    const loops = this.block(node, new Map(variables), []);
    const evaluate: Evaluate = (bindings, scope) => search(loops, bindings, scope, () => true);
    const test = this.pathTests.get(node);
    if (test === undefined) return evaluate;
    test.evaluate = evaluate;
    return (bindings, scope) => {
      const path = bindings.get(test.name)!;
      return path.kind === "summary" ? (path.bits & test.bit) !== 0 : evaluate(bindings, scope);
    };
  }

  private warnOfPrefix(operands: readonly Expression[]): void {
    const prefixed = operands.find(
      (each) => each.kind === "literal" && /^\^?0x/i.test(String(each.value)),
    );
    if (
      !prefixed ||
      !operands.some((each) => each.kind === "property" && each.name.text === "selector")
    )
      return;
    const { line, column } = positionOf(this.source, prefixed.at);
    this.warnings.push(
      `${this.source.file}:${line}:${column}: a selector has no 0x, so this never matches.`,
    );
  }
}

/** Throws a `SourceError` for a query that is not well formed or not well typed. */
export function compileQuery(source: SourceText): CompiledQuery {
  const query = parseQuery(source);
  const compiler: Compiler = new Compiler(source);
  const aliases =
    query.aliases ?? query.declarations.map(({ name }) => ({ name, value: variableNamed(name) }));
  const variables: Variables = new Map();
  const loops = compiler.block(
    query,
    variables,
    aliases.map(({ value }) => value),
  );
  const columns = aliases.map(({ name }) => name.text);
  const repeated = aliases.find(({ name }, at) => columns.indexOf(name.text) < at)?.name;
  if (repeated)
    compiler.fail(repeated.at, `there are two columns named ${repeated.text}. Rename one.`);
  const cells = aliases.map(({ value }) => compiler.single(value, variables).evaluate);
  return { source, columns, cells, loops, warnings: compiler.warnings };
}
