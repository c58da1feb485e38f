// The monitor against the definitions, worked out by brute force over every value and event.
import { expect } from "chai";
import fc from "fast-check";

import { hasFailedRun } from "../../src/engine/judge";
import { chainWith } from "./support";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 150);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

interface Call {
  fn: string;
  a: number;
  b: number;
  fails: boolean;
}
/** Undefined while later transactions could still decide it. */
type Truth = boolean | undefined;
interface Formula {
  text: string;
  /** Event 2n is the start of call n, and 2n + 1 its end. */
  at(calls: Call[], event: number, x: number, y: number): Truth;
  isStart?: boolean;
}

const not = (a: Truth) => (a === undefined ? a : !a);
const and = (a: Truth, b: Truth) => (a === false || b === false ? false : a && b);
const or = (a: Truth, b: Truth) => not(and(not(a), not(b)));

const CONDITIONS: [string, (call: Call, x: number, y: number) => boolean][] = [
  ["true", () => true],
  ["a > 0", ({ a }) => a > 0],
  ["a = x", ({ a }, x) => a === x],
  ["y = b", ({ b }, _, y) => b === y],
  ["a = x && b = y", ({ a, b }, x, y) => a === x && b === y],
  ["x = b + 1 && a != 1", ({ a, b }, x) => x === b + 1 && a !== 1],
];

const atom = fc
  .tuple(
    fc.constantFrom("finished", "finished", "started", "reverted", "executed"),
    fc.constantFrom("f", "g"),
    fc.constantFrom(...CONDITIONS),
  )
  .map(([kind, fn, [condition, holds]]): Formula => ({
    text: `${kind}(c.${fn}(a, b, _), ${condition})`,
    isStart: kind === "started",
    at(calls, event, x, y) {
      const call = calls[event >> 1];
      if (call === undefined) return undefined;
      const kinds =
        event % 2 === 0 ? ["started"] : ["executed", call.fails ? "reverted" : "finished"];
      return kinds.includes(kind) && call.fn === fn && holds(call, x, y);
    },
  }));

function formula(text: string, at: Formula["at"]): Formula {
  return {
    text: `(${text})`,
    at: (calls, event, ...free) => (calls[event >> 1] ? at(calls, event, ...free) : undefined),
  };
}
const negated = (p: Formula): Formula => ({
  ...formula(`!${p.text}`, (...args) => not(p.at(...args))),
  isStart: p.isStart,
});
const joined = (op: string, join: typeof and, p: Formula, q: Formula) =>
  formula(`${p.text} ${op} ${q.text}`, (...args) => join(p.at(...args), q.at(...args)));
const next = (p: Formula) =>
  formula(`X ${p.text}`, (calls, event, ...free) => p.at(calls, event + 1, ...free));
function repeating(text: string, step: (now: (p: Formula) => Truth, later: Truth) => Truth) {
  const self: Formula = formula(text, (calls, event, ...free) =>
    step((p) => p.at(calls, event, ...free), self.at(calls, event + 1, ...free)),
  );
  return self;
}
const always = (p: Formula) => repeating(`[]${p.text}`, (now, later) => and(now(p), later));
const eventually = (p: Formula) => repeating(`<>${p.text}`, (now, later) => or(now(p), later));
const until = (p: Formula, q: Formula) =>
  repeating(`${p.text} U ${q.text}`, (now, later) => or(now(q), and(now(p), later)));
const release = (p: Formula, q: Formula) =>
  repeating(`${p.text} R ${q.text}`, (now, later) => and(now(q), or(now(p), later)));
const then = (p: Formula, q: Formula) =>
  formula(`${p.text} ; ${q.text}`, (calls, event, ...free) =>
    and(p.at(calls, event, ...free), q.at(calls, (event | 1) + (q.isStart ? 1 : 2), ...free)),
  );

/** @param holds Whether it stands under an even number of negations, where "eventually" is refused. */
function formulas(depth: number, holds: boolean): fc.Arbitrary<Formula> {
  const literal = fc.oneof(atom, atom.map(negated));
  if (depth === 0) return holds ? fc.oneof(literal, atom.map(negated)) : fc.oneof(literal, atom);
  const [same, opposite] = [formulas(depth - 1, holds), formulas(depth - 1, !holds)];
  const pair = fc.tuple(same, same);
  return fc.oneof(
    same,
    opposite.map(negated),
    same.map(next),
    same.map(holds ? always : eventually),
    same.map(holds ? always : eventually).map(next),
    pair.map(([p, q]) => joined("&&", and, p, q)),
    pair.map(([p, q]) => joined("||", or, p, q)),
    fc.tuple(opposite, same).map(([p, q]) => joined("==>", (a, b) => or(not(a), b), p, q)),
    pair.map(([p, q]) => until(p, q)),
    pair.map(([p, q]) => release(p, q)),
    fc.tuple(same, literal).map(([p, q]) => then(p, q)),
  );
}

const calls = fc.array(
  fc.record({
    fn: fc.constantFrom("f", "f", "g", "g", "h"),
    a: fc.nat(2),
    b: fc.nat(1),
    fails: fc.constantFrom(false, false, false, true),
  }),
  { minLength: 8, maxLength: 8 },
);

/** The last is in no call, and so stands for all other values. */
const VALUES = [0, 1, 2, 9];

describe("the monitor of a property", () => {
  it("first fails at the transaction at which the formula first is false", async () => {
    const triggered = fc
      .tuple(atom, formulas(2, true))
      .map(([p, q]) => always(joined("==>", (a, b) => or(not(a), b), p, next(q))));
    const firsts = new Set<number>();
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(formulas(3, true), triggered, triggered),
        calls,
        async (spec, sent) => {
          const expected = sent.findIndex((_, last) =>
            VALUES.some((x) =>
              VALUES.some((y) => spec.at(sent.slice(0, last + 1), 0, x, y) === false),
            ),
          );
          const send = await chainWith(`vars: C c, uint x, uint y spec: ${spec.text}`);
          const failed = [];
          for (const { fn, a, b, fails } of sent)
            failed.push(hasFailedRun(await send(fn, a, b, fails)));
          expect(failed.indexOf(true), spec.text).to.equal(expected);
          firsts.add(expected);
        },
      ),
      { numRuns: RUNS, seed: SEED },
    );
    expect([...firsts]).to.include.members([-1, 0, 1, 2, 3, 4]);
  });

  const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
  const FOLDS: [string, (past: Call[], now: Call) => number][] = [
    ["fsum{c.f(p, q, _)}(p + ret)", (past) => sum(past.map(({ a }) => 2 * a))],
    [
      "fsum{c.f(p, q, _) when q = b && p > 0}(p)",
      (past, { b }) => sum(past.filter((p) => p.b === b).map(({ a }) => a)),
    ],
    [
      "fsum{c.f(p, q, _) when b = q && p < a}(c.echo(p) + a)",
      (past, { a, b }) => sum(past.filter((p) => p.b === b && p.a < a).map((p) => p.a + a)),
    ],
    [
      "state_fold{c.f(p, q, _)}((n) -> n * 3 + p, b)",
      (past, { b }) => past.reduce((n, { a }) => n * 3 + a, b),
    ],
    [
      "fsum{c.f(p, q, _)}(old(fsum{c.f(r, _, _) when r = p}(1)))",
      (past) => sum(past.map(({ a }, at) => past.slice(0, at).filter((p) => p.a === a).length)),
    ],
  ];
  for (const [fold, valueOf] of FOLDS) {
    it(`gives ${fold} its value`, async () => {
      for (const sent of fc.sample(calls, { numRuns: 6, seed: SEED })) {
        const send = await chainWith(`vars: C c inv: ${fold} < 0 over c.g(a, b, _)`);
        for (const [at, call] of sent.entries()) {
          const { runs } = await send(call.fn, call.a, call.b, call.fails);
          if (call.fn !== "g" || call.fails) continue;
          const past = sent.slice(0, at).filter(({ fn, fails }) => fn === "f" && !fails);
          expect(runs[0].evidence.values).to.include(`${fold} = ${valueOf(past, call)}`);
        }
      }
    });
  }

  it("judges a fair formula only once its assumption has come true", async () => {
    const send = await chainWith("vars: C c fair: <>finished(c.g) spec: []!finished(c.f)");
    expect((await send("f", 0)).status).to.equal("passed");
    expect((await send("g", 0)).status).to.equal("violated");
  });

  it("takes each part after a ; at the event that suits it", async () => {
    const send = await chainWith(
      "vars: C c spec: []!(finished(c.f) ; (started(c.g) && reverted(c.*)) ; finished(c.h))",
    );
    const failed = [];
    for (const [fn, fails] of [["f"], ["g"], ["h"], ["f"], ["g", true], ["h"]] as [
      string,
      boolean,
    ][])
      failed.push(hasFailedRun(await send(fn, 0, 0, fails)));
    expect(failed).to.deep.equal([false, false, false, false, false, true]);
  });
});
