const assert = require("node:assert/strict");

const { credible } = require("../../host");
const { chain, describeOnChain } = require("../support/chain");
const { STRICT } = require("../support/mode");
const { expectErrors, FIRST, on, outcomes, ph, probe, registerSpec } = require("../support/probe");
const { call, must, PLAY } = require("../support/script");

const EVERY_SPEC = [
  "getAllCallInputs",
  "getCallInputs",
  "getStaticCallInputs",
  "getDelegateCallInputs",
  "getCallCodeInputs",
  "getStateChanges",
  "getAssertionAdopter",
];
const LEGACY_ONLY = ["forkPreTx", "forkPostTx", "forkPreCall", "forkPostCall", "load", "getLogs"];
const EXPERIMENTAL_ONLY = ["outflowRate", "inflowRate"];
const REMOVED = [
  "store(bytes32,bytes32)",
  "load(bytes32)",
  "exists(bytes32)",
  "values_left()",
  "forkPreState()",
  "forkPostState()",
];

const functionsOf = (contract) =>
  contract.interface.fragments.filter(({ type }) => type === "function");

function groupOf(fragment) {
  if (REMOVED.includes(fragment.format())) return "removed";
  if (EVERY_SPEC.includes(fragment.name)) return "all";
  if (LEGACY_ONLY.includes(fragment.name)) return "Legacy";
  return EXPERIMENTAL_ONLY.includes(fragment.name) ? "Experimental" : "Reshiram";
}

/** Calls every function of the Solidity interface with no arguments. Gives the signatures that were refused, by message. */
async function refusals(spec) {
  const fragments = functionsOf(chain.ph);
  const found = await outcomes(
    [],
    fragments.map(({ selector }) => call(chain.ph, selector)),
    { spec },
  );
  const saying = (message) =>
    fragments
      .filter(({ selector }, at) => found[at].error === message(selector))
      .map((fragment) => fragment.format());
  return {
    forbidden: saying(
      (selector) => `Precompile selector ${selector} not allowed under ${spec ?? "Legacy"} spec`,
    ),
    unknown: saying((selector) => `Precompile selector not found: ${selector}`),
  };
}

const signatures = (...groups) =>
  functionsOf(chain.ph)
    .filter((fragment) => groups.includes(groupOf(fragment)))
    .map((fragment) => fragment.format());

describeOnChain("a spec", () => {
  for (const [spec, always, whenStrict] of [
    ["Legacy", ["Reshiram", "Experimental"], []],
    ["Reshiram", ["Experimental"], ["Legacy"]],
    ["Experimental", [], []],
    [null, [], ["Reshiram", "Experimental"]],
  ]) {
    const groups = STRICT ? [...always, ...whenStrict] : always;
    it(`${spec ?? "that is missing"} forbids ${groups.join(" and ") || "no"} functions, before a look at the arguments`, async () => {
      assert.deepEqual(await refusals(spec), {
        forbidden: signatures(...groups),
        unknown: STRICT ? signatures("removed") : [],
      });
    });
  }

  it("does not limit triggers", async () => {
    const options = { spec: "Legacy", triggers: [on.registerFnCallTrigger(FIRST, PLAY)] };
    const { selector } = chain.ph.interface.getFunction("context");
    await expectErrors(
      [],
      [[ph.context(), `Precompile selector ${selector} not allowed under Legacy spec`]],
      options,
    );
  });

  it("can be registered once only", async () => {
    await assert.rejects(
      probe([], { setup: [must(registerSpec(2))] }),
      /Assertion Spec already set/,
    );
    const twice = {
      adopter: chain.adopter.target,
      assertion: "EveryTrigger",
      args: [chain.token.target, 2],
    };
    await assert.rejects(credible.register(twice), /Assertion: spec registration failed/);
  });

  it("is not set by a value above 2, or from triggers()", async () => {
    const setup = [registerSpec(3), must(registerSpec(0))];
    const [{ error }] = await outcomes([], [ph.getTxObject()], {
      spec: null,
      setup,
      triggers: [registerSpec(2), on.registerCallTrigger(FIRST)],
    });
    assert.match(error, /not allowed under Legacy spec/);
  });
});
