const assert = require("node:assert/strict");

const { concat, getCreateAddress } = require("ethers");

const { rpc } = require("../../host");
const { chain, describeOnChain } = require("../support/chain");
const { STRICT } = require("../support/mode");
const {
  ASSERTION,
  FIRST,
  judge,
  on,
  outcomesOf,
  ph,
  PRE_TX,
  probe,
  valuesOf,
} = require("../support/probe");
const { account, call, create, encode, revert, sstore, word } = require("../support/script");

const A = "0xaaaaaaaa";
const WITH_FAILED = [0, 0, 2 ** 32 - 1, false, false];

const notFound = ({ data }) => `Precompile selector not found: ${data.slice(0, 10)}`;
const notAllowed = ({ data }, spec) =>
  `Precompile selector ${data.slice(0, 10)} not allowed under ${spec} spec`;

/** Each step gives its value in `byDefault`, with the warning; in strict mode, its value or error in `strict`. */
async function differs({ subject = [], steps, options, byDefault, strict, warning }) {
  const { runs, warnings } = await judge(subject, steps, options);
  assert.deepEqual(
    outcomesOf(runs[0]).map(({ error, value }) => error ?? value),
    STRICT ? strict : byDefault,
  );
  if (!STRICT) assert.match(warnings.join("\n"), warning);
  return warnings;
}

describeOnChain(STRICT ? "in strict mode" : "by default", () => {
  const verb = STRICT ? "is refused" : "works, with a warning";

  it(`a newer function without a spec ${verb}`, () => {
    const step = ph.mulDivDown(2, 3, 1);
    return differs({
      steps: [step],
      options: { spec: null },
      byDefault: [6n],
      strict: [notAllowed(step, "Legacy")],
      warning: /ph\.mulDivDown without registering a spec/,
    });
  });

  it(`a Legacy-only function under Reshiram ${verb}`, () => {
    const step = ph.getLogs();
    return differs({
      steps: [step],
      options: { spec: "Reshiram" },
      byDefault: [[]],
      strict: [notAllowed(step, "Reshiram")],
      warning: /Legacy-only ph\.getLogs/,
    });
  });

  it(`the store ${verb}`, () => {
    const steps = [
      ph.store(word(1), word(2)),
      ph.load(word(1)),
      ph.exists(word(1)),
      ph.values_left(),
    ];
    return differs({
      steps,
      byDefault: [undefined, word(2), true, 1023n],
      strict: steps.map(notFound),
      warning: /removed the persistent store/,
    });
  });

  it(`a fork switch by its former name ${verb}, and the new name is given`, async () => {
    const [pre, post, read] = [
      ph.forkPreState(),
      ph.forkPostState(),
      ph.load(chain.adopter, word(1)),
    ];
    const warnings = await differs({
      subject: [sstore(1, 5)],
      steps: [pre, read, post, read],
      byDefault: [undefined, word(0), undefined, word(5)],
      strict: [notFound(pre), word(5), notFound(post), word(5)],
      warning: /forkPreState/,
    });
    assert.match(warnings.join(), /ph\.forkPreTx.*ph\.forkPostTx/);
  });

  it(`a contract that the constructor created ${STRICT ? "has no code" : "exists, with a warning"}`, () => {
    const helper = getCreateAddress({ from: ASSERTION, nonce: 1 });
    return differs({
      steps: [account(helper), ph.loadStateAt(helper, word(1), PRE_TX)],
      // The constructor stores 5 in slot 1 and leaves one byte of code.
      options: { setup: [create("0x600560015560015ff3")] },
      byDefault: [{ balance: 0n, code: "0x00" }, word(5)],
      strict: [{ balance: 0n, code: "0x" }, word(0)],
      warning: new RegExp(`${helper}, which its constructor created`),
    });
  });

  it("a creation that failed in the constructor hides nothing on the chain", async () => {
    const address = getCreateAddress({ from: ASSERTION, nonce: 1 });
    await rpc("hardhat_setBalance", address, "0x5");
    const { runs, warnings } = await judge([], [account(address)], { setup: [create("0x5f5ffd")] });
    assert.deepEqual([outcomesOf(runs[0])[0].value.balance, warnings], [5n, []]);
  });

  describe("the calldata of a call to another contract", () => {
    const data = concat([A, encode([])]);
    const subject = () => [call(chain.other, data)];
    const readers = () =>
      [
        ph.callinputAt(1),
        { ...ph.getCallInputs(chain.other, A), pick: 0 },
        { ...ph.matchingCalls(chain.other, A, WITH_FAILED, 1), pick: 10 },
      ].map(({ pick, decode, ...step }) => ({
        ...step,
        decode: (output) => (pick === undefined ? decode(output) : decode(output)[0][pick]),
      }));
    const full = [data, encode([]), encode([])];

    it(`is ${STRICT ? "empty" : "full"}, with a warning`, async () => {
      const warnings = await differs({
        subject: subject(),
        steps: readers(),
        byDefault: full,
        strict: ["0x", "0x", "0x"],
        warning: /no adopter/,
      });
      assert.match(warnings.join(), new RegExp(chain.other.target));
    });

    it("is full when that contract is the adopter of any assertion", async () => {
      await probe([], {
        adopter: chain.other.target,
        triggers: [on.registerBalanceChangeTrigger(FIRST)],
      });
      const { runs, warnings } = await judge(subject(), readers());
      assert.deepEqual([valuesOf(outcomesOf(runs[0])), warnings], [full, []]);
    });
  });

  describe("a failed call", () => {
    const subject = () => [
      call(chain.adopter, [revert("0xbad0")], { selector: A }),
      call(chain.adopter, A),
    ];
    function listing(filter) {
      const { decode, ...step } = ph.matchingCalls(chain.adopter, A, filter, 9);
      return {
        ...step,
        decode: (output) => decode(output).map((record) => [record[0], record[8]]),
      };
    }

    it(`is ${STRICT ? "absent" : "listed after the others, with its revert data and a warning"}`, () =>
      differs({
        subject: subject(),
        steps: [listing(WITH_FAILED), ph.callOutputAt(2)],
        byDefault: [
          [
            [1n, true],
            [2n, false],
          ],
          "0xbad0",
        ],
        strict: [[[1n, true]], "callOutputAt: there is no call with id 2"],
        warning: /meets a failed call in ph\.matchingCalls/,
      }));

    it("is absent, with no warning, when only successes are asked for", async () => {
      const { runs, warnings } = await judge(subject(), [listing(WITH_FAILED.with(4, true))]);
      assert.deepEqual([valuesOf(outcomesOf(runs[0])), warnings], [[[[1n, true]]], []]);
    });
  });

  it("a portable assertion gets no warning", async () => {
    for (const [spec, step] of [
      [null, ph.forkPreTx()],
      ["Legacy", ph.getLogs()],
      ["Reshiram", ph.callinputAt(0)],
    ]) {
      const { runs, warnings } = await judge([], [step], { spec });
      assert.deepEqual([outcomesOf(runs[0])[0].ok, warnings], [true, []]);
    }
  });
});
