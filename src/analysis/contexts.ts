// Resolves storage pointers, function pointers and selectors. A function is looked at once for each
// set of arguments that matter, so a library's write belongs to the variable that its caller passed.
import { type Fn, type FunctionId, type Op, originsOf, type Term, UNKNOWN, type Value } from "./ir";
import { getOrAdd } from "./memo";
import { locationOf, type Overlay, partOf, type Place, placeOf, type Storage } from "./storage";

/** One thing that a value may be. */
type Fact = Extract<Term, { kind: "unknown" | "word" | "selector" | "function" }> | Place | Overlay;

/** With more contexts than these, a function's new ones forget small numbers, and then everything. */
const CONTEXTS_WITH_NUMBERS = 32;
const MOST_CONTEXTS = 1024;
const SMALLEST_HASH = 1n << 64n;

/** A function with what is known of its arguments. */
export interface Context {
  readonly fn: Fn;
  /** One for each of `fn.ops`. */
  readonly sites: Site[];
  readonly callers: Site[];
  isEntry: boolean;
}

/** An operation in a context. */
export interface Site {
  readonly context: Context;
  readonly op: Op;
  readonly callees: readonly Context[];
  readonly accesses: readonly Access[];
  /** The function that an external call names, where it is always the same. */
  readonly target?: FunctionId;
  readonly sendsEther: boolean;
}

/** One operation's read or write of one place, in all the contexts where it has that place. */
export interface Access {
  readonly kind: "read" | "write";
  readonly op: Op;
  /** Nothing for an unknown location. */
  readonly place?: Place;
  readonly sites: Site[];
}

interface Solution {
  readonly args: readonly (readonly Fact[])[];
  readonly facts: Map<Value, readonly Fact[]>;
}

const ANYTHING: readonly Fact[] = [UNKNOWN];
const NONE: readonly never[] = [];

function keyOf(fact: Fact): string {
  switch (fact.kind) {
    case "unknown":
      return "?";
    case "word":
      return String(fact.word);
    case "selector":
      return `#${fact.selector}`;
    case "function":
      return `(${fact.fn.definition.src})`;
    case "overlay":
      return `{${fact.key}}`;
    case "place":
      return `${fact.variable.slot}:${locationOf(fact)}`;
  }
}

function distinct(facts: readonly Fact[]): readonly Fact[] {
  return facts.length < 2 ? facts : [...new Map(facts.map((fact) => [keyOf(fact), fact])).values()];
}

/** The places that a pointer covers. Nothing stands for an unknown one. */
function placesIn(fact: Fact): readonly (Place | undefined)[] {
  if (fact.kind === "overlay") return [...fact.members.values()].flat();
  return [fact.kind === "place" ? fact : undefined];
}

class Solver {
  private readonly contexts = new Map<Fn, Map<string, Context>>();
  private readonly solutions = new Map<Context, Solution>();
  private readonly accesses = new Map<Op, Map<string, Access>>();

  constructor(
    private readonly storage: Storage,
    private readonly referenced: ReadonlySet<Fn>,
  ) {}

  solve(entries: readonly Fn[]): Context[] {
    const live = new Set(
      entries.map((fn) =>
        this.contextOf(
          fn,
          fn.parameters.map(() => ANYTHING),
        ),
      ),
    );
    for (const context of live) context.isEntry = true;
    for (const context of live) {
      for (const op of context.fn.ops) {
        const site = this.siteOf(context, op);
        context.sites.push(site);
        for (const callee of site.callees) {
          callee.callers.push(site);
          live.add(callee);
        }
      }
    }
    return [...live];
  }

  private siteOf(context: Context, op: Op): Site {
    const { calldata, ether } = op.call ?? {};
    const [id, ...others] = calldata ? this.factsOf(context, calldata) : NONE;
    const amounts = ether ? this.factsOf(context, ether) : NONE;
    const accesses: Access[] = [];
    const site: Site = {
      context,
      op,
      callees: this.calleesOf(context, op),
      accesses,
      target: id?.kind === "selector" && others.length === 0 ? id : undefined,
      sendsEther:
        op.kind === "selfdestruct" ||
        amounts.some((each) => each.kind !== "word" || each.word > 0n),
    };
    for (const kind of ["read", "write"] as const) {
      const facts = (kind === "read" ? op.reads : op.writes)?.flatMap((each) =>
        this.factsOf(context, each),
      );
      for (const place of facts?.flatMap(placesIn) ?? NONE) {
        const known = getOrAdd(this.accesses, op, () => new Map<string, Access>());
        const access = getOrAdd(known, kind + keyOf(place ?? UNKNOWN), () => ({
          kind,
          op,
          place,
          sites: [],
        }));
        if (accesses.includes(access)) continue;
        access.sites.push(site);
        accesses.push(access);
      }
    }
    return site;
  }

  private calleesOf(context: Context, { call }: Op): readonly Context[] {
    if (!call?.callee) return NONE;
    const args = call.arguments.map((argument) => this.factsOf(context, argument));
    const targets = this.factsOf(context, call.callee).flatMap((fact) =>
      fact.kind === "function"
        ? [fact.fn]
        : [...this.referenced].filter(({ parameters }) => parameters.length === args.length),
    );
    return [...new Set(targets)].map((fn) => this.contextOf(fn, args));
  }

  private contextOf(fn: Fn, given: readonly (readonly Fact[])[]): Context {
    const known = getOrAdd(this.contexts, fn, () => new Map<string, Context>());
    const keyFor = (args: typeof given): string =>
      args.map((facts) => facts.map(keyOf).sort().join()).join(";");
    const isKept = (fact: Fact): boolean =>
      known.size < MOST_CONTEXTS &&
      (known.size < CONTEXTS_WITH_NUMBERS || fact.kind !== "word" || fact.word >= SMALLEST_HASH);
    const args = known.has(keyFor(given))
      ? given
      : given.map((facts) => distinct(facts.map((fact) => (isKept(fact) ? fact : UNKNOWN))));
    return getOrAdd(known, keyFor(args), () => {
      const context: Context = { fn, sites: [], callers: [], isEntry: false };
      this.solutions.set(context, { args, facts: new Map() });
      return context;
    });
  }

  /** Never empty. A value that depends on itself, by a loop or by recursion, may be anything. */
  private factsOf(context: Context, value: Value): readonly Fact[] {
    const { facts } = this.solutions.get(context)!;
    return getOrAdd(facts, value, () => {
      facts.set(value, ANYTHING);
      const found = distinct(this.evaluate(context, value));
      return found.length > 0 ? found : ANYTHING;
    });
  }

  private evaluate(context: Context, value: Value): readonly Fact[] {
    if (value.term) return this.evaluateTerm(context, value, value.term);
    switch (value.role) {
      case "parameter":
        return this.solutions.get(context)!.args[value.index] ?? ANYTHING;
      case "merge":
        return originsOf(value, (each) => each.role === "merge" && !each.term).flatMap((origin) =>
          this.factsOf(context, origin),
        );
      case "result":
        return this.calleesOf(context, value.op!).flatMap((callee) => {
          const returned = callee.fn.returns[value.index];
          return returned ? this.factsOf(callee, returned) : ANYTHING;
        });
      default:
        return ANYTHING;
    }
  }

  private evaluateTerm(context: Context, { inputs, src }: Value, term: Term): readonly Fact[] {
    const { storage } = this;
    const each = (map: (fact: Fact) => Fact | readonly Fact[] | undefined): Fact[] =>
      this.factsOf(context, inputs[0]!).flatMap((fact) => map(fact) ?? UNKNOWN);
    switch (term.kind) {
      case "variable": {
        const variable = storage.variableOf(term.declaration);
        return variable ? [placeOf(variable)] : ANYTHING;
      }
      case "part":
        return each((fact) => {
          if (fact.kind === "overlay") return fact.members.get(term.name);
          return fact.kind === "place" ? partOf(fact, term.name, term.type) : undefined;
        });
      case "slot":
        return each((fact) => {
          if (fact.kind === "word") return storage.placesAt(fact, src);
          if (fact.kind === "place") return storage.slotOf(fact, src);
          return fact.kind === "overlay" ? fact : undefined;
        });
      case "pointer":
        return each((fact) =>
          fact.kind === "word" || fact.kind === "place"
            ? storage.pointerAt(fact, term.type, src)
            : undefined,
        );
      default:
        return [term];
    }
  }
}

/** Every context that the entry points reach, theirs first. */
export function solveContexts(
  entries: readonly Fn[],
  referenced: ReadonlySet<Fn>,
  storage: Storage,
): Context[] {
  return new Solver(storage, referenced).solve(entries);
}
