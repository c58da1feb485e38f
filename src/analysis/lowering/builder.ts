import { CredibleError } from "../../errors";
import type { Contract } from "../compilation";
import {
  type Definition,
  type Fn,
  type Op,
  type OpDetails,
  type OpKind,
  type Term,
  UNKNOWN,
  type Value,
} from "../ir";
import { getOrAdd } from "../memo";
import type { Constants } from "./constants";
import type { Dispatch } from "./dispatch";

/** Modifiers that run the body twice double a function's size, each of them. */
const MOST_OPS = 200_000;

/** What the functions of one contract share while they are lowered. */
export interface ContractScope {
  readonly contract: Contract;
  readonly dispatch: Dispatch;
  readonly constants: Constants;
  /** Memory, by the type or struct member that lies there. */
  readonly cells: Map<string, Value>;
  /** The functions that a pointer may hold. */
  readonly referenced: Set<Fn>;
  /** The function, lowered unless that is under way. `lower` is for a function of inline assembly. */
  functionOf(definition: Definition, lower?: (builder: Builder) => void): Fn;
}

/** A Solidity declaration's id, or a name in assembly. */
export type VariableKey = number | string;

/** Control at some point: the operations that lead there, and the variables' values. */
export interface Flow {
  readonly tails: readonly Op[];
  readonly variables: Map<VariableKey, Value>;
}

export interface Loop {
  readonly test?: () => Value;
  readonly body: () => void;
  readonly step?: () => void;
  readonly testsLast?: boolean;
}

type Jump = "break" | "continue" | "return";

/** Adds operations to one function, and keeps track of control and of local variables. */
export class Builder {
  /** Empty where control cannot reach. What is emitted there is dropped. */
  private tails: readonly Op[];
  variables = new Map<VariableKey, Value>();
  /** The function or modifier whose text is being read. */
  text: { readonly owner?: Contract; readonly start: Op };
  private readonly landings: Partial<Record<Jump, Flow[]>> = {};
  /** How often control has left a statement early, other than by reverting. */
  private escapes = 0;

  constructor(
    readonly scope: ContractScope,
    readonly fn: Fn,
  ) {
    const entry = this.op("join", fn.definition.src, [], []);
    fn.ops.push(entry);
    this.tails = [entry];
    this.text = { owner: fn.definedIn, start: entry };
  }

  get isReachable(): boolean {
    return this.tails.length > 0;
  }

  emit(kind: OpKind, src: string, operands: readonly Value[] = [], details?: OpDetails): Op {
    const op = this.op(kind, src, operands, this.tails, { ...details, start: this.text.start });
    if (!this.isReachable) return op;
    if (this.fn.ops.push(op) > MOST_OPS) {
      throw new CredibleError(
        `${this.fn.contract.definition.name}.${this.fn.name} is past the size limit of ${MOST_OPS} operations, with its modifiers. Split it.`,
      );
    }
    for (const tail of this.tails) tail.next.push(op);
    this.tails = [op];
    return op;
  }

  /** Emits an operation that has one result. */
  compute(kind: OpKind, src: string, operands: readonly Value[], details?: OpDetails): Value {
    return this.resultOf(this.emit(kind, src, operands, details));
  }

  resultOf(op: Op, fields?: Partial<Value>): Value {
    const result = this.value("result", op.src, [], { op, index: op.results.length, ...fields });
    op.results.push(result);
    return result;
  }

  value(role: Value["role"], src: string, inputs: Value[] = [], fields?: Partial<Value>): Value {
    return { kind: "value", role, fn: this.fn, src, inputs, isPointer: false, index: 0, ...fields };
  }

  /** A value that no operation gives, such as a literal. */
  plain(src: string, term: Term = UNKNOWN): Value {
    return this.value("derived", src, [], { term });
  }

  oneOf(values: readonly Value[]): Value {
    const inputs = [...new Set(values)];
    const { src, isPointer } = inputs[0]!;
    return inputs.length === 1 ? inputs[0]! : this.value("merge", src, inputs, { isPointer });
  }

  cell(key: string, src: string): Value {
    return getOrAdd(this.scope.cells, key, () => this.value("cell", src));
  }

  /** Emits an operation after which the whole call is over. */
  end(
    kind: "revert" | "halt" | "selfdestruct",
    src: string,
    operands: Value[],
    details?: OpDetails,
  ): void {
    this.emit(kind, src, operands, details);
    if (kind !== "revert") this.noteHalt();
    this.tails = [];
  }

  /** Calls a function or a pointer to one, and gives its results. */
  call(src: string, callee: Value, args: Value[], pointers: readonly boolean[]): Value[] {
    const target = callee.term?.kind === "function" ? callee.term.fn : undefined;
    const operands = target ? args : [...args, callee];
    const op = this.emit("internalCall", src, operands, { call: { arguments: args, callee } });
    if (!target?.isLowered || target.mayHalt) this.noteHalt();
    if (target?.isLowered && !target.exit) this.tails = [];
    return pointers.map((isPointer) => this.resultOf(op, { isPointer }));
  }

  /** Whether the call that was just emitted succeeded. It is none of the call's `results`. */
  successOfLastCall(): Value {
    const op = this.fn.ops.at(-1)!;
    return this.value("result", op.src, [], { op, index: -1 });
  }

  /** Runs each arm from this point, and goes on from the ends of them all. */
  alternatives(arms: readonly (() => void)[]): void {
    const start = this.flow();
    this.join(
      arms.map((arm) => {
        this.tails = start.tails;
        this.variables = new Map(start.variables);
        arm();
        return { tails: this.tails, variables: this.variables };
      }),
    );
  }

  /** A choice by a condition. It is a `require` if one of its arms can only revert. */
  branch(src: string, condition: Value, arms: readonly (() => void)[], details?: OpDetails): void {
    const tested = condition.op
      ? condition
      : this.compute("expression", condition.src, [condition]);
    const op = this.emit("branch", src, [tested], details);
    this.alternatives(
      arms.map((arm) => () => {
        const { escapes } = this;
        arm();
        if (!this.isReachable && escapes === this.escapes) op.kind = "require";
      }),
    );
  }

  loop(src: string, { test, body, step, testsLast }: Loop): void {
    const head = this.emit("join", src);
    for (const [key, value] of this.variables)
      this.variables.set(
        key,
        this.value("merge", value.src, [value], { isPointer: value.isPointer }),
      );
    const merges = new Map(this.variables);
    const mayLeave = (): void => {
      this.emit("branch", src, test ? [test()] : []);
      this.landings.break!.push(this.flow());
    };
    this.landing("break", () => {
      if (!testsLast) mayLeave();
      this.landing("continue", body);
      step?.();
      if (testsLast) mayLeave();
      if (!this.isReachable) return;
      for (const [key, merge] of merges) merge.inputs.push(this.variables.get(key) ?? merge);
      head.loopsFrom = this.emit("join", src);
      head.loopsFrom.loopsTo = head;
    });
  }

  /** Runs `body`, and goes on from its end and from each jump of this kind in it. */
  landing(jump: Jump, body: () => void): void {
    const outer = this.landings[jump];
    const flows: Flow[] = (this.landings[jump] = []);
    body();
    this.landings[jump] = outer;
    this.join([...flows, { tails: this.tails, variables: this.variables }]);
  }

  jump(jump: Jump): void {
    this.landings[jump]!.push(this.flow());
    this.escapes++;
    this.tails = [];
  }

  /** Ends the function, which returns these variables. */
  finish(returned: readonly VariableKey[]): void {
    const { fn } = this;
    fn.returns = returned.map((key) => this.variables.get(key) ?? this.plain(fn.definition.src));
    if (this.isReachable) fn.exit = this.emit("join", fn.definition.src);
  }

  private noteHalt(): void {
    this.fn.mayHalt = true;
    this.escapes++;
  }

  private flow(): Flow {
    return { tails: this.tails, variables: new Map(this.variables) };
  }

  private join(flows: readonly Flow[]): void {
    const live = flows.filter(({ tails }) => tails.length > 0);
    this.tails = [...new Set(live.flatMap(({ tails }) => tails))];
    if (live.length === 0) return;
    this.variables = live[0]!.variables;
    for (const { variables } of live.slice(1)) {
      for (const [key, value] of variables) {
        const known = this.variables.get(key) ?? value;
        this.variables.set(key, known === value ? value : this.oneOf([known, value]));
      }
    }
  }

  private op(
    kind: OpKind,
    src: string,
    operands: readonly Value[],
    previous: readonly Op[],
    details?: OpDetails & { start: Op },
  ): Op {
    const { fn } = this;
    return {
      kind,
      fn,
      src,
      index: fn.ops.length,
      operands,
      results: [],
      next: [],
      previous,
      ...details,
    };
  }
}
