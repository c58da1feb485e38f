// Registers scripts as assertions, and reads back how each of their steps went.
const assert = require("node:assert/strict");

const { concat, dataLength, dataSlice, id } = require("ethers");

const { credible } = require("../../host");
const { chain, transaction } = require("./chain");
const { call, coder, encode, invoke, word } = require("./script");

const CALLER = "0x00000000000000000000000000000000000001a4";
const ASSERTION = "0x63F9abBE8aA6Ba1261Ef3B0CBfb25A5Ff8eEeD10";
const SPEC_RECORDER = "0x3Cf4A3c0A0AF502eEf5907CC92584B70f01D686d";
const SPECS = { Legacy: 0, Reshiram: 1, Experimental: 2 };

const [FIRST, SECOND] = ["first()", "second()"].map((signature) => id(signature).slice(0, 10));

const PRE_TX = [0, 0];
const POST_TX = [1, 0];
const preCall = (callId) => [2, callId];
const postCall = (callId) => [3, callId];

/** `object.name(...args)` is the step that calls that function. The number of arguments picks an overload. */
function stepsOn(contractName) {
  const step = (name, args) => {
    const contract = chain[contractName];
    const fragment = contract.interface.fragments.find(
      (each) => each.name === name && each.inputs.length === args.length,
    );
    return invoke(contract, fragment.format(), ...args);
  };
  return new Proxy(
    {},
    {
      get:
        (_, name) =>
        (...args) =>
          step(name, args),
    },
  );
}
const [ph, on, library] = ["ph", "recorder", "library"].map(stepsOn);

const registerSpec = (number) => call(SPEC_RECORDER, concat(["0x83ef8b5c", word(number)]));

/** Every reported step of every probe; a step's place here, from 1, is in the log of its outcome. */
const reported = [];

/** @param options.spec `null` registers none. */
function probe(steps, { spec = "Experimental", setup = [], triggers, ...options } = {}) {
  // The first call warms `ph`. The second reaches a warm account without code, so it measures a call that is free.
  const prelude = [ph.getAssertionAdopter(), call(CALLER, "0x")];
  const scripts = [
    encode([...(spec === null ? [] : [registerSpec(SPECS[spec])]), ...setup]),
    encode(triggers ?? [on.registerCallTrigger(FIRST)]),
    encode([...prelude, ...steps], reported),
  ];
  return credible.register({
    adopter: chain.adopter.target,
    assertion: "Probe",
    args: scripts,
    gasLimit: 10_000_000,
    ...options,
  });
}

/**
 * `{ ok, gas, output, value, error }` for each step of a run, in the order in which they ended.
 * The gas of a call is what it cost beyond a free one.
 */
function outcomesOf(run) {
  const all = run.logs
    .filter((line) => line.startsWith("0x"))
    .map((line) => coder.decode(["uint256", "bool", "uint256", "bytes"], line));
  const freeCall = all[1][2];
  return all.slice(2).map(([place, ok, gasUsed, output]) => {
    const { op, decode = (bytes) => bytes } = reported[Number(place) - 1];
    const outcome = { ok, output, gas: Number(op === "call" ? gasUsed - freeCall : gasUsed) };
    if (ok && (output !== "0x" || op === "call")) {
      Object.defineProperty(outcome, "value", { get: () => decode(output) });
    }
    if (!ok && output.startsWith("0x08c379a0"))
      [outcome.error] = coder.decode(["string"], dataSlice(output, 4));
    return outcome;
  });
}

/** The verdict on a transaction, or on a script that the adopter plays, with a probe registered for it alone. */
async function judge(subject, steps, options) {
  const registration = await probe(steps, options);
  const verdict = await credible.simulate(
    Array.isArray(subject) ? transaction(chain.adopter, subject) : subject,
  );
  await registration.remove();
  return verdict;
}

/** The outcomes of the steps of the one run that `judge` gives. */
async function outcomes(...args) {
  const { runs, status } = await judge(...args);
  assert.deepEqual([status, runs.length], ["passed", 1], runs[0]?.reason);
  return outcomesOf(runs[0]);
}

function valuesOf(list) {
  for (const { ok, error } of list) assert.ok(ok, error);
  return list.map(({ value }) => value);
}

/** What the steps gave. All must succeed. */
const values = async (...args) => valuesOf(await outcomes(...args));

/** Takes `[step, expected value]` pairs. */
async function expectValues(subject, cases, options) {
  const found = await values(
    subject,
    cases.map(([step]) => step),
    options,
  );
  assert.deepEqual(
    found,
    cases.map(([, expected]) => expected),
  );
}

/** Takes `[step, message]` pairs. An error of `ph` costs no gas. */
async function expectErrors(subject, cases, options) {
  const found = await outcomes(
    subject,
    cases.map(([step]) => step),
    options,
  );
  assert.deepEqual(
    found.map(({ error, gas }) => [error, gas]),
    cases.map(([, message]) => [message, 0]),
  );
}

/** Takes `[step, gas, gas for each word of the result]` triples. */
async function expectGas(subject, cases, options) {
  const found = await outcomes(
    subject,
    cases.map(([step]) => step),
    options,
  );
  valuesOf(found);
  assert.deepEqual(
    found.map(({ gas }) => gas),
    cases.map(([, gas, perWord = 0], at) => gas + perWord * words(dataLength(found[at].output))),
  );
}

const words = (bytes) => Math.ceil(bytes / 32);

/** Sends a transaction, and gives its verdict whether or not it was rejected. */
async function send(request) {
  try {
    return await credible.verdict((await chain.user.sendTransaction(request)).hash);
  } catch (error) {
    const verdict = await credible.lastVerdict();
    if (verdict?.status !== "violated") throw error;
    return verdict;
  }
}

module.exports = {
  CALLER,
  ASSERTION,
  SPEC_RECORDER,
  FIRST,
  SECOND,
  PRE_TX,
  POST_TX,
  preCall,
  postCall,
  ph,
  on,
  library,
  registerSpec,
  probe,
  judge,
  outcomesOf,
  outcomes,
  valuesOf,
  values,
  expectValues,
  expectErrors,
  expectGas,
  words,
  send,
};
