// Slices: which values flow into which, through calls, memory and storage.
import type { Analysis } from "./analysis";
import { closure } from "./closure";
import type { Access } from "./contexts";
import type { Fn, Op, Value } from "./ir";
import { getOrAdd, memoized } from "./memo";
import { locationOf, placesOverlap } from "./storage";

/** `call` leads from an argument to its parameter, and `return` from a returned value to a result. */
type EdgeKind = "local" | "call" | "return" | "shared";
type Edges = Map<Value, { readonly to: Value; readonly kind: EdgeKind }[]>;

/** What a value is worked out from, within one call of its function. */
export interface Sources {
  readonly parameters: ReadonlySet<number>;
  readonly sender: boolean;
}

export interface Slice {
  readonly ops: ReadonlySet<Op>;
  readonly values: ReadonlySet<Value>;
}

class DataFlow {
  private readonly sources = new Map<Value, Sources>();
  private graph?: { forward: Edges; backward: Edges; users: Map<Value, Op[]> };

  constructor(private readonly analysis: Analysis) {}

  /** Storage is not followed, nor memory that another function wrote. */
  sourcesOf(value: Value): Sources {
    return getOrAdd(this.sources, value, () => {
      const { fn } = value;
      // For a recursive call, which asks again before there is an answer.
      this.sources.set(value, { parameters: new Set(fn.parameters.keys()), sender: false });
      const inputs = [...closure([value], (each) => this.localInputsOf(each, fn))];
      const parameters = inputs
        .filter(({ role }) => role === "parameter")
        .map(({ index }) => index);
      const sender = inputs.some(
        (each) =>
          each.op?.kind === "msgSender" ||
          this.returnedFor(each).some((returned) => this.sourcesOf(returned).sender),
      );
      return { parameters: new Set(parameters), sender };
    });
  }

  /** What the values influence. */
  forwardSlice(starts: readonly Value[]): Slice {
    const { forward, users } = this.build();
    const values = this.follow(starts, forward, "call");
    const reached = [...values].filter((value) => !starts.includes(value));
    const ops = [
      ...[...values].flatMap((value) => users.get(value) ?? []),
      ...reached.flatMap(({ op }) => op ?? []),
    ];
    return { ops: new Set(ops), values: new Set(reached) };
  }

  /** What influences the values, they themselves included. */
  backwardSlice(starts: readonly Value[]): Slice {
    const values = this.follow(starts, this.build().backward, "return");
    return { ops: new Set([...values].flatMap(({ op }) => op ?? [])), values };
  }

  /** The operations that take a value as it is, with the place that it has among their operands. */
  usesOf(value: Value): { user: Op; index: number }[] {
    const { forward, users } = this.build();
    const aliases = closure([value], (each) =>
      (forward.get(each) ?? []).flatMap(({ to, kind }) =>
        kind === "local" && to.role === "merge" ? to : [],
      ),
    );
    return [...new Set([...aliases].flatMap((alias) => users.get(alias) ?? []))].flatMap((user) =>
      user.operands.flatMap((operand, index) => (aliases.has(operand) ? { user, index } : [])),
    );
  }

  /**
   * Once inside a callee, the slice does not leave it for other callers: what passes through a call
   * has a local edge of its own. Memory and storage are shared, so from there any way is open.
   */
  private follow(starts: readonly Value[], edges: Edges, inward: EdgeKind): Set<Value> {
    const mayLeave = new Map<Value, boolean>();
    const pending = starts.map((value): [Value, boolean] => [value, true]);
    for (const [value, isFree] of pending) {
      const known = mayLeave.get(value);
      if (known === true || known === isFree) continue;
      mayLeave.set(value, isFree);
      for (const { to, kind } of edges.get(value) ?? []) {
        if (kind === "shared") pending.push([to, true]);
        else if (kind === inward) pending.push([to, false]);
        else if (kind === "local" || isFree) pending.push([to, isFree]);
      }
    }
    return new Set(mayLeave.keys());
  }

  private returnedFor({ op, index }: Value): Value[] {
    return op ? this.analysis.calleesOf(op).flatMap(({ returns }) => returns[index] ?? []) : [];
  }

  private localInputsOf(value: Value, fn: Fn): readonly Value[] {
    const { role, op, inputs } = value;
    if (role === "cell") return inputs.filter((input) => input.fn === fn);
    if (!op?.call?.callee || value.index < 0) return op?.operands ?? inputs;
    const sources = this.returnedFor(value).map((returned) => this.sourcesOf(returned));
    return op.call.arguments.filter((_, at) =>
      sources.some(({ parameters }) => parameters.has(at)),
    );
  }

  private build(): NonNullable<DataFlow["graph"]> {
    if (this.graph) return this.graph;
    const forward: Edges = new Map();
    const backward: Edges = new Map();
    const users = new Map<Value, Op[]>();
    const values = new Set<Value>();
    const link = (from: Value, to: Value, kind: EdgeKind): void => {
      getOrAdd(forward, from, () => []).push({ to, kind });
      getOrAdd(backward, to, () => []).push({ to: from, kind });
      values.add(from);
    };
    for (const op of new Set(this.analysis.contexts.flatMap(({ fn }) => fn.ops))) {
      for (const value of [...op.operands, ...op.results]) values.add(value);
      for (const operand of op.operands) getOrAdd(users, operand, () => []).push(op);
      for (const { parameters } of this.analysis.calleesOf(op))
        op.call!.arguments.forEach(
          (argument, at) => parameters[at] && link(argument, parameters[at], "call"),
        );
    }
    this.linkStorage(link);
    for (const value of values) {
      if (value.role === "cell") for (const input of value.inputs) link(input, value, "shared");
      else for (const input of this.localInputsOf(value, value.fn)) link(input, value, "local");
      for (const returned of this.returnedFor(value)) link(returned, value, "return");
    }
    return (this.graph = { forward, backward, users });
  }

  /** Links each write to the reads that may see it, through one cell for each location. */
  private linkStorage(link: (from: Value, to: Value, kind: EdgeKind) => void): void {
    const all = new Set(
      this.analysis.contexts.flatMap(({ sites }) => sites.flatMap(({ accesses }) => accesses)),
    );
    const named = [...all].filter(({ place, op }) => place && op.results.length > 0);
    const cells = new Map<string, { access: Access; cell: Value }>();
    for (const access of named.filter(({ kind }) => kind === "write")) {
      const [effect] = access.op.results as [Value];
      const cell: Value = { ...effect, role: "cell", op: undefined, inputs: [] };
      link(
        effect,
        getOrAdd(cells, locationOf(access.place!), () => ({ access, cell })).cell,
        "shared",
      );
    }
    for (const { op, place } of named.filter(({ kind }) => kind === "read"))
      for (const { access, cell } of cells.values())
        if (placesOverlap(place!, access.place!)) link(cell, op.results[0]!, "shared");
  }
}

export const dataFlowOf = memoized((analysis: Analysis) => new DataFlow(analysis));
