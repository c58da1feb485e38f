const { ethers, credible, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { fundedWallet, made, printed, rejection } = require("./support");

describe("an assertion that protects nothing", () => {
  isolateTests();

  const guard = (adopter) => credible.register({ adopter, assertion: "AtMost", args: [100] });
  const warningsOf = async (sent) => (await credible.verdict(await sent)).warnings.join("\n");

  it("says so, once, when it is registered on the implementation of a proxy or clone", async () => {
    const counter = await ethers.deployContract("Counter");
    const [proxy, clone] = [await made("proxy", counter), await made("clone", counter)];
    await credible.register({
      adopter: counter,
      assertion: "AtMost",
      args: [100],
      label: "Misplaced",
    });
    const output = await printed(async () => {
      for (const each of [proxy, proxy, clone])
        expect(await warningsOf(each.set(101))).to.include(`proxy or clone ${each.target}`);
    });
    expect(output.match(/Register it on the proxy/g)).to.have.length(2);
    await guard(proxy);
    expect(await warningsOf(proxy.set(1))).to.equal("");
  });

  it("says so when a watched token has no code", async () => {
    const counter = await ethers.deployContract("Counter");
    const triggers = [{ type: "erc20Change", token: `0x${"77".repeat(20)}` }];
    const output = await printed(() =>
      credible.register({ adopter: counter, triggers, check: () => {} }),
    );
    expect(output).to.include("which has no code, so that trigger never fires");
    expect(await warningsOf(counter.set(1))).to.include("which has no code");
  });

  it("says so when a watched balance moves otherwise than the token's events say", async () => {
    const [sender] = await ethers.getSigners();
    const [counter, token] = [
      await ethers.deployContract("Counter"),
      await ethers.deployContract("Wrapped"),
    ];
    await credible.register({
      adopter: counter,
      triggers: [{ type: "erc20Change", token }],
      check: () => {},
    });
    expect(await warningsOf(token.depositTo(sender, { value: 5 }))).to.equal("");
    expect(await warningsOf(token.transfer(counter, 5))).to.equal("");
    expect(await warningsOf(token.depositTo(counter, { value: 5 }))).to.match(
      /moved otherwise.*WETH/,
    );
  });

  it("says so when a beacon upgrade replaces the adopter's logic", async () => {
    const counter = await ethers.deployContract("Counter");
    const [beacon, unrelated] = [await made("beacon", counter), await made("beacon", counter)];
    await guard(await made("beaconProxy", beacon));
    const next = await ethers.deployContract("NamespacedCounter");
    expect(await warningsOf(unrelated.upgradeTo(next))).to.equal("");
    expect(await warningsOf(beacon.upgradeTo(next))).to.include(
      "a beacon upgrade replaced the logic",
    );
  });

  it("says so when the adopter delegates by EIP-7702", async () => {
    const [wallet, sponsor] = [await fundedWallet(), await fundedWallet()];
    const counter = await ethers.deployContract("Counter");
    await printed(() => guard(wallet));
    const authorizationList = [await wallet.authorize({ address: counter.target })];
    const sent = sponsor.sendTransaction({ to: sponsor, authorizationList, gasLimit: 100_000 });
    expect(await warningsOf(sent)).to.include("an EIP-7702 delegation replaced the logic");
  });
});

describe("a verdict", () => {
  isolateTests();

  it("holds for a call to an address whose creation has just collided", async () => {
    const maker = await ethers.deployContract("WalletMaker");
    await credible.register({ adopter: maker, assertion: "AtMost", args: [100] });
    await maker.use();
    const again = await maker.use({ gasLimit: 5_000_000 });
    expect((await credible.verdict(again)).status).to.equal("passed");
  });

  it("is out of gas when a reader of ph uses the run's gas up", async () => {
    const vault = await ethers.deployContract("EndlessVault");
    await credible.register({ adopter: vault, assertion: "ReadsSharePrice" });
    const { runs } = await credible.simulate(await vault.set.populateTransaction(1));
    expect(runs[0].outcome).to.equal("out-of-gas");
  });

  it("says of a run over pcl's limit that production would allow it", async () => {
    const counter = await ethers.deployContract("Counter");
    await credible.register({ adopter: counter, assertion: "Picky" });
    expect((await rejection(counter.set(17))).message).to.include("production allows 3,000,000");
    expect((await rejection(counter.set(16))).message).to.not.include("production");
  });

  it("is explained with ERC-7201 fields, small amounts in wei, and the contract's console.log", async () => {
    const counter = await ethers.deployContract("NamespacedCounter");
    await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
    expect((await rejection(counter.note(101))).message).to.include("console.log: noted 101");
    const explanation = await credible.explain();
    for (const line of [
      "caller: 0x0000…0000 → sender",
      "fixedList[17]: 0 → 9",
      "entries[sender].seen: false → true",
      "entries[sender].last[1]: 0 → 101",
      "list[0]: 0 → 101",
      "console.log\n  noted 101",
    ])
      expect(explanation).to.include(line);
    await rejection(counter.set(101, { value: 900 }));
    expect(await credible.explain()).to.include("ETH balance: 0 ETH → 900 wei");
  });
});
