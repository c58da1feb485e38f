const assert = require("node:assert/strict");

const { concat, Interface, toQuantity, Wallet, ZeroAddress } = require("ethers");

const { credible, rpc } = require("../../host");
const { actorCode, chain, describeOnChain, GAS, transaction } = require("../support/chain");
const {
  expectErrors,
  expectGas,
  expectValues,
  FIRST,
  judge,
  on,
  outcomes,
  outcomesOf,
  ph,
  probe,
  values,
  valuesOf,
  words,
} = require("../support/probe");
const { call, coder, revert, word } = require("../support/script");

const A = "0xaaaaaaaa";

describeOnChain("getAssertionAdopter", () => {
  it("names the adopter, not the transaction's target, for 24 gas", async () => {
    const [{ value, gas }] = await outcomes(transaction(chain.router, [call(chain.adopter)]), [
      ph.getAssertionAdopter(),
    ]);
    assert.deepEqual([value, gas], [chain.adopter.target, 24]);
  });
});

describeOnChain("getTxObject", () => {
  const price = 7_000_000_000n;

  it("gives the envelope, with the maximum fee as the price and the selector in the input", async () => {
    const request = transaction(chain.router, [call(chain.adopter)], {
      value: 5,
      maxFeePerGas: price,
      maxPriorityFeePerGas: 1,
    });
    await expectValues(request, [
      [ph.getTxObject(), [request.from, request.to, 5n, 31_337n, GAS, price, request.data]],
    ]);
  });

  it("gives a creation the zero address as its target, and its initcode as input", async () => {
    const data = actorCode([call(chain.adopter)]);
    const [[, to, , , , gasPrice, input]] = await values(
      transaction(chain.adopter, [], { to: undefined, data, gasPrice: price }),
      [ph.getTxObject()],
    );
    assert.deepEqual([to, gasPrice, input], [ZeroAddress, price, data]);
  });

  it("gives chain id 0 for a transaction that was signed without one", async () => {
    const wallet = new Wallet(word(1));
    await rpc("hardhat_setBalance", wallet.address, toQuantity(10n ** 18n));
    await probe([ph.getTxObject()]);
    const raw = await wallet.signTransaction({
      type: 0,
      chainId: 0,
      to: chain.adopter.target,
      gasLimit: 50_000,
      gasPrice: price,
    });
    const { runs } = await credible.verdict(await rpc("eth_sendRawTransaction", raw));
    assert.deepEqual(valuesOf(outcomesOf(runs[0])), [
      [wallet.address, chain.adopter.target, 0n, 0n, 50_000n, price, "0x"],
    ]);
  });

  it("costs 27 and 3 for each word of input", () =>
    expectGas([], [[ph.getTxObject(), 27 + 3 * words(4 + 64)]]));
});

describeOnChain("context", () => {
  const perCall = () => ({ triggers: [on.registerFnCallTrigger(FIRST, A)] });

  it("gives each per-call run its selector, and its call's id as both start and end", async () => {
    const { adopter, other } = chain;
    const { runs } = await judge(
      [call(adopter, [call(other)], { selector: A }), call(adopter, A)],
      [ph.context()],
      perCall(),
    );
    assert.deepEqual(
      runs.flatMap((run) => valuesOf(outcomesOf(run))),
      [
        [A, 1n, 1n],
        [A, 3n, 3n],
      ],
    );
  });

  it("reverts in any other run", () =>
    expectErrors(
      [],
      [[ph.context(), "context() is available only in a run started by registerFnCallTrigger"]],
    ));

  it("costs 15 and 3 for each word of the result", () =>
    expectGas([call(chain.adopter, A)], [[ph.context(), 15 + 3 * 3]], perCall()));
});

describeOnChain("the console", () => {
  const HARDHAT_CONSOLE = "0x000000000000000000636F6e736F6c652e6c6f67";
  const say = (to, signature, ...args) =>
    call(to, new Interface([`function ${signature}`]).encodeFunctionData("log", args));
  const said = (run) => run.logs.filter((line) => !line.startsWith("0x"));

  it("collects credible-std's and Hardhat's lines in order, also when the run fails", async () => {
    const { runs } = await judge(
      [],
      [
        say(chain.ph, "log(string)", "één"),
        say(HARDHAT_CONSOLE, "log(string,uint256,bool)", "owes %d:", 2n ** 70n, true),
        say(HARDHAT_CONSOLE, "log(string,address)", "to", chain.user.address),
        revert(),
      ],
    );
    assert.equal(runs[0].outcome, "failed");
    assert.deepEqual(said(runs[0]), ["één", `owes ${2n ** 70n}: true`, `to ${chain.user.address}`]);
  });

  it("keeps a line that is not valid UTF-8", async () => {
    const data = concat(["0x41304fac", coder.encode(["bytes"], ["0x61ff62"])]);
    const { runs } = await judge([], [call(chain.ph, data), call(HARDHAT_CONSOLE, data)]);
    assert.deepEqual(said(runs[0]), ["a\ufffdb", "a\ufffdb"]);
  });

  it("reverts when there is no string to read", () =>
    expectErrors([], [[call(chain.ph, "0x41304fac"), "log: failed to decode the arguments"]]));

  it("is free", () => expectGas([], [[say(chain.ph, "log(string)", "anything"), 0]]));
});
