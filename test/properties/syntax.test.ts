import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { expect } from "chai";
import fc from "fast-check";

import { CredibleError } from "../../src/errors";
import { build, chainWith } from "./support";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 400);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

function refusalOf(text: string): Promise<string> {
  return build(text).then(
    () => "accepted",
    (error) => (error instanceof CredibleError ? error.message : Promise.reject(error)),
  );
}

describe("the text of a property", () => {
  // The caret marks the place that the error must name.
  const REFUSALS: [string, string][] = [
    ["spec: ^<>finished(c.f)", '"eventually" has no end'],
    ["spec: [](finished(c.f) ==> ^<>finished(c.g))", '"eventually" has no end'],
    ["spec: !^[]finished(c.f)", "has no end"],
    ["fair: ^[]!finished(c.g) spec: []!finished(c.f)", "could always break the assumption"],
    ["inv: c.^ecko(1) = 1", "the ABI of c has no ecko. Did you mean echo?"],
    ["inv: true over c.^missing", "the ABI of c has no missing"],
    ["inv: true over ^d.f", "d is no contract variable"],
    ["inv: true over c.^twice", "twice(uint256), twice(uint256,address)"],
    ["inv: true over c.^f(a)", "name every argument"],
    ["inv: true over c.f(a, ^a, b)", "two arguments are named a"],
    ["inv: ^sendr = nulladdr", "Did you mean sender?"],
    ["inv: c.echo(^sender) = 1", "expected uint256, but this is address"],
    ["inv: c.^echo() = 1", "() does not fit echo(uint256)"],
    ["inv: c.^f(1, 2, true) = 1", "no view function"],
    ["inv: ^1 + 2", "expected bool, but this is integer"],
    ["inv: ^ret = 1 over c.g", "returns nothing"],
    ["spec: []!reverted(c.f, ^ret = 1)", "ret needs a function that has succeeded"],
    ["spec: []!(finished(c.f(a, b, z)) && finished(c.g, ^a = 1))", "there is no a here"],
    [`inv: sender = ^0x${"aB".repeat(20)}`, "fails its checksum"],
    ["inv: ^0.5 < 1", "only whole numbers"],
    ["inv: ^1e999 < 1", "at most 100"],
    ["inv: true || true ^&& false", "Add parentheses"],
    ["spec: finished(c.f) && finished(c.g) ^==> finished(c.h)", "Add parentheses"],
    ["spec: finished(c.f) R finished(c.g) ^R finished(c.h)", "Add parentheses"],
    ["inv: 1 ^== 1", "a single ="],
    ["spec: []finished(c.f, true ^|=> true)", "older [V]"],
    ["spec: []^willSucceed(c.f)", "older [V]"],
    ["inv: ^finished(c.f)", 'Events belong under "spec:"'],
    ["^hints: finished(c.f)", "is no property"],
    ["inv: fsum{c.f}(^c.echo(a)) = 0 over c.g(a, b, z)", "known only later"],
    ["inv: state_fold{c.f(a, b, z)}((n) -> n, ^a) = 0", "there is no a here"],
    [", ^uint7 n inv: true", "there is no type uint7"],
    [", uint ^value inv: true", "the name value is taken"],
    ["spec: []^finishd(c.f)", "Did you mean finished?"],
    ["inv: (true^", "the text ends"],
    [`inv: ${"(".repeat(24)}^(true`, "depth limit"],
  ];
  for (const [marked, reason] of REFUSALS) {
    it(`is refused for ${marked.replace("^", "")}`, async () => {
      const message = await refusalOf(`vars: C c # the adopter\n${marked.replace("^", "")}`);
      expect(message)
        .to.include(`property:2:${marked.indexOf("^") + 1}: `)
        .and.include(reason);
    });
  }

  it("is refused past its limits of size and depth", async () => {
    for (const [rule, limit] of [
      [`inv: true ${" ".repeat(20_000)}`, "size limit"],
      [`inv: ${"!".repeat(300)}true`, "depth limit"],
      [`inv: ${"1 + ".repeat(300)}1 = 1`, "depth limit"],
      [`spec: ${"finished(c.f) && ".repeat(32)}finished(c.f)`, "at most 32 events"],
    ])
      expect(await refusalOf(`vars: C c ${rule}`)).to.include(limit);
  });

  it("warns that only the first half of an until is judged", async () => {
    const { warnings } = await build("vars: C c spec: !finished(c.f) U finished(c.g)");
    expect(warnings.join()).to.include("property:1:32").and.include("Only what comes before");
    expect(
      (await build("vars: C c spec: !(!finished(c.f) U finished(c.g))")).warnings,
    ).to.have.length(0);
  });

  it("gives the same property however its file was saved", async () => {
    const text = 'vars: C c // é\ninv: len("é#") = 3\n';
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "specs-"));
    const { id } = (await build(text)).registration;
    try {
      for (const bytes of [
        Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
        Buffer.from(`\ufeff${text}`, "utf16le"),
      ]) {
        fs.writeFileSync(path.join(folder, "Rule.SPEC"), bytes);
        const { registration } = await build(path.join(folder, "Rule.SPEC"));
        expect([registration.id, registration.label]).to.deep.equal([id, "Rule"]);
      }
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });

  it("is, however it is mangled, either refused with a reason or judged without a crash", async () => {
    const samples = [
      "vars: C c, uint x, (bool, bytes4)[2] t spec: [](finished(c.f(a, b, _), a = x && ret > 0) ==> X []!started(c.*, x < 3))",
      'vars: C c, address w inv: forall{i : range(0, a)}(c.echo[i] >= old(balance(w))) || len("s") = 0x01 over c.g(a, b, z)',
      "vars: C c fair: <>executed(*) spec: reverted(c.g) R !(finished(c.f(a, b, _), state_fold{c.f(p, q, r) when p <= a}((n) -> n % q, 1e2) != fsum{*}(-value)) ; started(c.h))",
    ].map((text) => text.match(/\w+|"s"|==>|->|[<>!]=|&&|\|\||\[\]|<>|\S/g)!);
    const token = fc.constantFrom(...new Set(samples.flat()), "__proto__", "constructor", "U", "#");
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(1),
      fc.oneof(token, token, token, fc.string({ unit: "binary", maxLength: 2 })),
    );
    // Most edits break the grammar, so others keep it and break the types.
    const operand = fc.constantFrom(
      ..."a b x w t c ret sender true 0 0x01 nulladdr toString".split(" "),
      '"s"',
    );
    const swap = fc.tuple(fc.nat(), operand);
    const outcomes = { refused: 0, judged: 0 };
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...samples),
        fc.array(edit, { maxLength: 2 }),
        swap,
        async (sample, edits, [place, name]) => {
          const tokens = [...sample];
          const operands = [...tokens.keys()].filter((at) => /^([a-z]|\d\w*)$/.test(tokens[at]));
          tokens[operands[place % operands.length]] = name;
          for (const [at, removed, added] of edits)
            tokens.splice(at % tokens.length, removed, added);
          const text = `${tokens.join(" ")}\n`;
          const refusal = await refusalOf(text);
          if (refusal !== "accepted") {
            expect(refusal)
              .to.match(/^property:\d+:\d+: /)
              .and.not.match(/(?!\n)\p{Cc}/u);
            return void outcomes.refused++;
          }
          const send = await chainWith(text);
          for (const fn of ["f", "g", "f", "h"]) await send(fn, 2, outcomes.judged % 2);
          outcomes.judged++;
        },
      ),
      { numRuns: RUNS, seed: SEED },
    );
    expect(Math.min(outcomes.refused, outcomes.judged)).to.be.above(RUNS / 100);
  });
});
