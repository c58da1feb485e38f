const hre = require("hardhat");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { puzzles } = require("../setups/puzzles");
const tickets = require("../setups/tickets");
const vault = require("../setups/vault");
const { failureOf, fuzz, runPasted, violationIn } = require("./support");

describe("a search without hints", function () {
  this.timeout(300_000);
  isolateTests();

  it("finds the one amount for which a loan pays double, and the least collateral for it", async () => {
    const { steps, verdict, explanation } = await violationIn("setups/lender.ts", { seed: 3 });
    const loan = ethers.parseEther("1337.42");
    expect(steps).to.deep.equal([
      `alice calls Lender.deposit(amount: ${2n * loan})`,
      `alice calls Lender.borrow(amount: ${loan})`,
    ]);
    expect(verdict.runs[0].reason).to.equal("Paid more than the debt");
    expect(explanation).to.include("Paid more than the debt");
  });

  it("finds an id that is claimed twice, by a rule over history", async () => {
    const { steps, test } = await violationIn(tickets, { seed: 10 });
    const id = BigInt(ethers.solidityPackedKeccak256(["uint256"], [1]));
    expect(steps).to.deep.equal([
      "sender0 calls Tickets.issue()",
      `sender0 calls Tickets.claim(id: ${id})`,
      `sender0 calls Tickets.give(id: ${id}, to: sender0)`,
      `sender0 calls Tickets.claim(id: ${id})`,
    ]);
    await runPasted(test, tickets);
  });

  it("finds a drain that needs three calls in order and a wait", async () => {
    const { steps, test } = await violationIn("setups/treasury.mjs", { seed: 5 });
    // The next call's block comes a second after the wait, which is then past the three days.
    expect(steps).to.deep.equal([
      "sender0 calls Treasury.nominate(who: sender0)",
      "wait 3 days",
      "sender0 calls Treasury.takeOver()",
      "sender0 calls Treasury.sweep()",
    ]);
    await runPasted(test, (await import("../setups/treasury.mjs")).default);
  });

  it("finds nothing on OpenZeppelin's ERC4626 under the vault protections", async () => {
    const { status, report, assertions, warnings } = await fuzz(vault, { runs: 10 });
    expect(status, report).to.equal("passed");
    expect(assertions).to.have.length(8);
    for (const { fn, runs, highestGas } of assertions)
      expect(runs > 0 && highestGas > 21_000n, fn).to.equal(true);
    expect(warnings.join("\n")).to.match(
      /token\.mint\(address,uint256\) always reverted.*NotMinter\(0x/,
    );
  });

  it("carries a circuit breaker's window from call to call", async () => {
    const setup = async () => {
      const { targets, senders } = await vault(hre, "VaultBreaker");
      const [founder] = senders;
      // Inflows offset outflows for as long as they are in the window.
      await targets.vault.connect(founder).deposit(ethers.parseEther("1000"), founder);
      await helpers.time.increase(2 * 86_400);
      const hints = { withdraw: { args: () => [ethers.parseEther("40"), founder, founder] } };
      for (const name of ["approve", "deposit", "mint", "redeem", "transfer", "transferFrom"])
        hints[name] = { weight: 0 };
      return { targets: [targets.vault], senders: [founder], hints };
    };
    // Of 1,000, the third 40 is more than a tenth.
    expect((await violationIn(setup)).steps).to.have.length(3);
  });

  const secret = BigInt(ethers.solidityPackedKeccak256(["uint256"], [7]));
  for (const [name, input, expected] of [
    ["guess", "a value that is computed from storage", `guess(secret: ${secret})`],
    ["receive", "ether for receive()", "receive() with 3.000000000000000001 ETH"],
    [
      "fill",
      "structs, arrays and negative numbers",
      'fill(order: { maker: alice, deltas: [-101], memo: "" }, [0x00000000, 0x00000000], urgent: true, 0x)',
    ],
  ]) {
    it(`finds ${input}, shrinks it to the bound, and offers a test that reproduces it`, async () => {
      const setup = puzzles({ [name]: {} });
      const { steps, test } = await violationIn(setup);
      expect(steps).to.deep.equal([`alice calls puzzles.${expected}`]);
      await runPasted(test, setup);
    });
  }

  it("gives a time to a parameter that is compared with the clock, counted from the set-up", async () => {
    const setup = puzzles({ book: {} });
    const { steps, test } = await violationIn(setup);
    expect(steps.at(-1)).to.match(/book\(slot: start\+\d+\)$/);
    await helpers.time.increase(10_000_000);
    await runPasted(test, setup);
  });

  it("finds an assertion that runs out of gas as the state grows", async () => {
    const { steps, verdict } = await violationIn(puzzles({ tick: {} }, { assertion: "Thorough" }));
    // At 80,000 gas for each tick, the fourth passes 300,000.
    expect(steps).to.deep.equal(Array(4).fill("alice calls puzzles.tick()"));
    expect(verdict.runs[0].outcome).to.equal("out-of-gas");
  });

  it("makes no sequence longer than the depth", async () => {
    const setup = puzzles({ tick: {} }, { assertion: "Thorough" });
    const { status, runs, assertions } = await fuzz(setup, { depth: 3, runs: 8 });
    expect({ status, runs }).to.deep.equal({ status: "passed", runs: 8 });
    expect(Number(assertions[0].highestGas)).to.be.within(240_000, 300_000);
  });

  it("counts a call that runs out of gas as reverted", async () => {
    const setup = puzzles({ spin: { args: () => [ethers.MaxUint256] } });
    const { functions, warnings } = await fuzz(setup, { runs: 1, depth: 2, txGas: 100_000 });
    expect(functions).to.deep.equal([
      { target: "puzzles", signature: "spin(uint256)", accepted: 0, reverted: 2, skipped: 0 },
    ]);
    expect(warnings[0]).to.include("Untripped.holds never ran");
    expect(warnings[1]).to.match(/spin\(uint256\) always reverted.*out of gas/);
  });

  it("gives the same result for the same seed on another day, and another for another seed", async () => {
    const outcome = async (seed) => {
      const result = await fuzz("setups/treasury.mjs", { seed, runs: 6 });
      return [result.transactions, result.functions, result.assertions, result.violation?.steps];
    };
    const first = await outcome(7);
    await helpers.time.increase(123_456_789);
    expect(await outcome(7)).to.deep.equal(first);
    expect(await outcome(8)).not.to.deep.equal(first);
  });

  it("leaves the chain and the registrations as they were", async () => {
    const head = () => rpc("eth_getBlockByNumber", "latest", false);
    const before = await head();
    await fuzz(tickets, { runs: 2 });
    expect(await head()).to.deep.equal(before);
    expect(await credible.list()).to.deep.equal([]);

    const ready = await tickets(hre);
    const deployed = await head();
    await fuzz(ready, { runs: 2 });
    expect(await head()).to.deep.equal(deployed);
    expect(await rpc("eth_getStorageAt", ready.targets[0].target, "0x0")).to.equal(ethers.ZeroHash);
    expect(await credible.list()).to.have.length(1);
  });

  it("gives no result when something else changes the network meanwhile", async () => {
    const ready = await puzzles({ tick: {} })(hre);
    let meddling;
    const onProgress = () => (meddling ??= rpc("evm_mine"));
    expect(await failureOf(fuzz(ready, { onProgress }))).to.include("Something called evm_mine");
    await meddling;
  });

  it("refuses to run beside another search on its network", async () => {
    let second;
    const setup = puzzles({ tick: {} });
    const onProgress = () => (second ??= failureOf(fuzz(setup)));
    expect((await fuzz(setup, { runs: 1, onProgress })).status).to.equal("passed");
    expect(await second).to.include("already running");
  });

  it("reports its progress, and stops when it is told to", async () => {
    const controller = new AbortController();
    const onProgress = ({ transactions }) => transactions > 0 && controller.abort();
    const options = { runs: 1_000_000, signal: controller.signal, onProgress };
    const { status, report } = await fuzz(puzzles({ tick: {} }), options);
    expect(status).to.equal("interrupted");
    expect(report).to.include("Interrupted");
  });

  it("stops at a time limit when no number of runs is given, but not before a call", async () => {
    const result = await fuzz(puzzles({ tick: {} }), { runs: undefined, time: 1e-9 });
    expect(result).to.include({ status: "passed", transactions: 1 });
  });

  it("takes viem's contracts and wallets", async () => {
    const setup = async ({ viem }) => {
      const contract = await viem.deployContract("Puzzles");
      await credible.register({ adopter: contract, assertion: "Untripped" });
      const hints = { spin: { weight: 0 }, book: { weight: 0 } };
      return { targets: [contract], senders: await viem.getWalletClients(), hints };
    };
    const { steps, test } = await violationIn(setup);
    expect(steps[0]).to.match(/^sender0 calls Puzzles\./);
    await runPasted(test, setup);
  });

  it("sends from an address that has no key and no ether", async () => {
    const senders = [`0x${"12".repeat(20)}`];
    const setup = async () => ({
      ...(await puzzles({ tick: {} }, { assertion: "Thorough" })(hre)),
      senders,
    });
    await runPasted((await violationIn(setup)).test, setup);
  });
});
