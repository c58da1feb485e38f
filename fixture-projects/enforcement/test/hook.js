const { ethers, credible, rpc, helpers, expect } = require("../../host");
const { withGuardedCounter, rejection, freshWallet, fundedWallet } = require("./support");

const HARDFORKS = ["shanghai", "cancun", "prague", "osaka"];
const hardfork = JSON.parse(process.env.FIXTURE_CONFIG ?? "{}").networks?.hardhat?.hardfork;
const from = (oldest) => HARDFORKS.indexOf(hardfork ?? "osaka") >= HARDFORKS.indexOf(oldest);

describe("the hook", () => {
  const world = withGuardedCounter();
  const setting = (value) => world.counter.set.populateTransaction(value);

  /** Shows that `send` is judged: 101 is stopped, and 100 is mined with a verdict. */
  async function isJudged(send) {
    await expect(send(101)).to.be.revertedWith("Too high");
    expect(await world.counter.value()).to.equal(0n);
    await send(100);
    expect((await credible.lastVerdict()).status).to.equal("passed");
    expect(await world.counter.value()).to.equal(100n);
  }

  describe("judges every type of transaction", () => {
    const accessList = () => [{ address: world.counter.target, storageKeys: [ethers.ZeroHash] }];
    const types = {
      legacy: () => ({ type: 0, gasPrice: 10n ** 10n }),
      "EIP-2930": () => ({ type: 1, gasPrice: 10n ** 10n, accessList: accessList() }),
      "EIP-1559": () => ({ type: 2, maxFeePerGas: 10n ** 10n, accessList: accessList() }),
    };
    for (const [name, fields] of Object.entries(types)) {
      it(`${name}, from the node's account`, () =>
        isJudged((value) => world.counter.set(value, fields())));

      it(`${name}, signed by the client`, async () => {
        const wallet = await fundedWallet();
        await isJudged((value) => world.counter.connect(wallet).set(value, fields()));
      });
    }

    it("legacy without replay protection", async () => {
      const wallet = await fundedWallet();
      await isJudged(async (value) => {
        const fields = { type: 0, chainId: 0, gasPrice: 10n ** 10n, gasLimit: 100_000 };
        const raw = await wallet.signTransaction({ ...(await setting(value)), ...fields });
        return rpc("eth_sendRawTransaction", raw);
      });
    });

    it("a request that names only its target and data", () =>
      isJudged(async (value) => rpc("eth_sendTransaction", await setting(value))));

    if (from("prague")) {
      it("EIP-7702, through the code that it delegates to", async () => {
        const router = await ethers.deployContract("Router");
        const wallet = await fundedWallet();
        const authorization = await wallet.authorize({ address: router.target, nonce: 1 });
        await isJudged(async (value) =>
          router
            .attach(wallet.address)
            .connect(wallet)
            .forward(world.counter, (await setting(value)).data, {
              type: 4,
              authorizationList: [authorization],
              gasLimit: 300_000,
            }),
        );
      });

      it("EIP-7702 from the node's account, for an authority that does not exist yet", async () => {
        const router = await ethers.deployContract("Router");
        const authority = freshWallet();
        const { signature, chainId } = await authority.authorize({ address: router.target });
        const quantities = {
          chainId,
          nonce: 0,
          yParity: signature.yParity,
          r: signature.r,
          s: signature.s,
        };
        const authorization = Object.fromEntries(
          Object.entries(quantities).map(([key, value]) => [key, ethers.toQuantity(value)]),
        );
        await isJudged(async (value) =>
          rpc("eth_sendTransaction", {
            to: authority.address,
            gas: "0x100000",
            data: router.interface.encodeFunctionData("forward", [
              world.counter.target,
              (await setting(value)).data,
            ]),
            authorizationList: [{ ...authorization, address: router.target }],
          }),
        );
      });
    }

    if (from("cancun")) {
      it("a blob transaction", async () => {
        const wallet = await fundedWallet();
        // The empty blob commits to the point at infinity, which is also its proof.
        const infinity = `0xc0${"00".repeat(47)}`;
        const blob = { data: new Uint8Array(131072), commitment: infinity, proof: infinity };
        await isJudged(async (value) => {
          const raw = await wallet.signTransaction({
            ...(await wallet.populateTransaction({ ...(await setting(value)), gasLimit: 100_000 })),
            type: 3,
            maxFeePerBlobGas: 10n ** 9n,
            blobs: [blob],
          });
          const withBlobs = ethers.Transaction.from(raw);
          withBlobs.blobs = [blob];
          return rpc("eth_sendRawTransaction", withBlobs.serialized);
        });
      });
    }

    it("a creation whose constructor calls the adopter", () =>
      isJudged((value) => ethers.deployContract("SetsOnCreation", [world.counter, value])));

    it("a call through a router", async () => {
      const router = await ethers.deployContract("Router");
      await isJudged(async (value) => router.forward(world.counter, (await setting(value)).data));
    });

    for (const kind of ["account", "contract"]) {
      it(`an impersonated ${kind}`, async () => {
        const address =
          kind === "contract"
            ? (await ethers.deployContract("Router")).target
            : `0x${"12".repeat(20)}`;
        await helpers.setBalance(address, ethers.parseEther("10"));
        const signer = await ethers.getImpersonatedSigner(address);
        await isJudged((value) => world.counter.connect(signer).set(value));
      });
    }
  });

  it("judges concurrent sends one after another", async () => {
    const sends = Array.from({ length: 12 }, (_, at) =>
      world.counter.connect(world.signers[at % 3]).add(30),
    );
    const outcomes = await Promise.allSettled(sends);
    expect(outcomes.filter(({ status }) => status === "fulfilled")).to.have.length(3);
    expect(await world.counter.value()).to.equal(90n);
  });

  describe("judges in the block that is mined", () => {
    beforeEach(async () => {
      await world.registration.remove();
      await credible.register({ adopter: world.counter, assertion: "SameBlock" });
    });

    const changes = {
      "as it comes": async () => {},
      "after time.increase": () => helpers.time.increase(1000),
      "after evm_increaseTime": () => rpc("evm_increaseTime", 1000),
      "with a chosen timestamp": () => helpers.time.setNextBlockTimestamp(4_000_000_000),
      "with a chosen base fee": () => helpers.setNextBlockBaseFeePerGas(12345),
      "with a chosen coinbase": () => helpers.setCoinbase(world.signers[7].address),
      "with a PREVRANDAO that begins with 0xEF": () =>
        helpers.setPrevRandao(`0x${"ef".repeat(32)}`),
      "with a chosen gas limit": () => helpers.setBlockGasLimit(20_000_000),
      "after many empty blocks": () => helpers.mine(1000),
    };
    for (const [name, change] of Object.entries(changes)) {
      it(name, async () => {
        await world.counter.witness();
        await change();
        for (let round = 0; round < 2; round++) {
          expect((await credible.verdict(await world.counter.witness())).status).to.equal("passed");
        }
      });
    }

    it("when the second turns over during the judging", async () => {
      const started = await helpers.time.latest();
      await credible.register({
        adopter: world.counter,
        assertion: "AtMost",
        args: [ethers.MaxUint256],
      });
      for (const until = Date.now() + 1200; Date.now() < until;) {
        await rpc("evm_increaseTime", 2);
        expect((await credible.verdict(await world.counter.witness())).status).to.equal("passed");
      }
      expect(await helpers.time.latest()).to.be.above(started);
    });
  });

  it("sees every hardhat_set* change, also to an account that only the assertion reads", async () => {
    const watched = `0x${"34".repeat(20)}`;
    const observer = await ethers.getContractFactory("Observer");
    await credible.register({ adopter: world.counter, assertion: observer, args: [watched] });
    const sees = (...values) =>
      expect(world.counter.set(1))
        .to.be.revertedWithCustomError(observer, "Seen")
        .withArgs(...values);

    await sees(0, 0, 0);
    await helpers.setBalance(watched, 7);
    await sees(7, 0, 0);
    await helpers.setCode(watched, "0x600000");
    await sees(7, 3, 0);
    await helpers.setStorageAt(watched, 5, 9);
    await sees(7, 3, 9);
  });

  it("sees a changed nonce and a changed slot of the adopter", async () => {
    await world.counter.add(1);
    await helpers.setNonce(world.signers[0].address, 5000);
    await helpers.setStorageAt(world.counter.target, 0, 100);
    await expect(world.counter.add(1)).to.be.revertedWith("Too high");
    expect((await world.counter.add(0)).nonce).to.equal(5000);
  });

  describe("passes on a send that provably reaches no assertion", () => {
    it("with a verdict and an explanation all the same", async () => {
      const other = await ethers.deployContract("Counter");
      expect((await credible.verdict(await other.set(500))).status).to.equal("skipped");
      expect(await credible.explain())
        .to.include("set(")
        .and.include("500");
      await rejection(other.refuse({ gasLimit: 100_000 }));
      expect((await credible.lastVerdict()).status).to.equal("reverted");
    });

    it("and sees what it changed in the next run", async () => {
      const other = await ethers.deployContract("Counter");
      const observer = await ethers.getContractFactory("Observer");
      const coinbase = await rpc("eth_coinbase");
      for (const watched of [other.target, world.signers[4].address, coinbase]) {
        const registration = await credible.register({
          adopter: world.counter,
          assertion: observer,
          args: [watched],
        });
        for (const value of [1, 2]) {
          await other.connect(world.signers[4]).set(value, { value });
          const { verdict } = await rejection(world.counter.set(1));
          expect(verdict.runs.at(-1).reason).to.include(
            `Seen(${await ethers.provider.getBalance(watched)},`,
          );
        }
        await registration.remove();
      }
    });

    it("but not once a contract has appeared at its target", async () => {
      const [deployer] = world.signers;
      const to = ethers.getCreateAddress({
        from: deployer.address,
        nonce: (await deployer.getNonce()) + 1,
      });
      await deployer.sendTransaction({ to });
      const router = await ethers.deployContract("Router");
      expect(router.target).to.equal(to);
      await expect(router.forward(world.counter, (await setting(101)).data)).to.be.revertedWith(
        "Too high",
      );
    });
  });

  it("names the line that sent in a violation's stack", async () => {
    async function sendsTooMuch() {
      await world.counter.set(101);
    }
    expect((await rejection(sendsTooMuch())).stack).to.match(/sendsTooMuch .*hook\.js/);
  });

  it("leaves nothing behind of a violating send", async () => {
    const [sender] = world.signers;
    const filters = [
      await rpc("eth_newBlockFilter"),
      await rpc("eth_newPendingTransactionFilter"),
      await rpc("eth_newFilter", {}),
    ];
    const changes = () => Promise.all(filters.map((filter) => rpc("eth_getFilterChanges", filter)));
    const look = async () => [
      await rpc("eth_blockNumber"),
      await rpc("eth_getTransactionCount", sender.address, "pending"),
      await rpc("eth_getBalance", sender.address, "latest"),
    ];
    await changes();
    const before = await look();
    const started = await helpers.time.latest();

    await expect(world.counter.set(101)).to.be.revertedWith("Too high");

    expect(await look()).to.deep.equal(before);
    expect(await changes()).to.deep.equal([[], [], []]);
    // A pinned timestamp would swallow this increase.
    await rpc("evm_increaseTime", 5000);
    await world.counter.set(1);
    expect(await helpers.time.latest()).to.be.above(started + 4900);
  });

  describe("leaves Hardhat's own errors as they are", () => {
    const frames = (error) => error.stack.split("\n").filter((line) => line.includes(".sol:"));

    /** The error of `send` with the assertion registered, which must be the one without. */
    async function sameError(send) {
      const snapshot = await rpc("evm_snapshot");
      await credible.clear();
      const plain = await rejection(send());
      await rpc("evm_revert", snapshot);
      const started = await helpers.time.latest();
      const guarded = await rejection(send());

      expect([guarded.name, guarded.message, frames(guarded)]).to.deep.equal([
        plain.name,
        plain.message,
        frames(plain),
      ]);
      await rpc("evm_increaseTime", 5000);
      await world.counter.set(1);
      expect(await helpers.time.latest(), "the clock runs on").to.be.above(started + 4900);
      return guarded;
    }

    it("for a revert, with its stack trace", async () => {
      const verdicts = [];
      const stop = credible.on("verdict", ({ status }) => verdicts.push(status));
      const error = await sameError(() => world.counter.refuse({ gasLimit: 100_000 })).finally(
        stop,
      );
      expect(frames(error)[0]).to.include("Counter.refuse");
      expect(verdicts).to.deep.equal(["reverted", "passed"]);
    });

    const raw = (value, fields) => async () =>
      rpc("eth_sendTransaction", { ...(await setting(value)), gas: "0x30000", ...fields });
    const refusals = {
      "running out of gas": raw(101, { gas: "0x5800" }),
      "too little gas to start": raw(101, { gas: "0x100" }),
      "more gas than a block holds": raw(101, { gas: "0x10000000" }),
      "a nonce that is too high": raw(101, { nonce: "0xffff" }),
      "a nonce that is too low": raw(101, { nonce: "0x0" }),
      "too little money": raw(101, { value: `0x${"f".repeat(30)}` }),
      "a fee below the base fee": raw(101, { gasPrice: "0x0" }),
      "an unknown sender": raw(101, { from: `0x${"56".repeat(20)}`, gasPrice: "0x0" }),
      "another chain's id": raw(101, { chainId: "0x5" }),
      "data that is not hex": raw(101, { data: "0xzz" }),
      "a number where a quantity belongs": raw(1, { value: "1x" }),
      "bytes that are no transaction": () => rpc("eth_sendRawTransaction", "0x1234"),
    };
    if (from("osaka")) refusals["more gas than the cap"] = raw(1, { gas: "0x1000001" });
    for (const [name, send] of Object.entries(refusals)) it(`for ${name}`, () => sameError(send));
  });

  describe("runs what the hardfork brings", () => {
    /** Creation code is logged, so that the receipt vouches for the word that `code` leaves. */
    async function wordOf(code) {
      const hash = await rpc("eth_sendTransaction", {
        data: `0x${code}5f5260205fa0`,
        gas: "0x100000",
      });
      expect((await credible.verdict(hash)).status).to.equal("skipped");
      return BigInt((await rpc("eth_getTransactionReceipt", hash)).logs[0].data);
    }

    if (from("cancun")) {
      it("transient storage", async () => expect(await wordOf("602a60015d60015c")).to.equal(42n));
      it("the blob base fee", async () => expect(await wordOf("4a")).to.be.above(0n));
      if (hardfork === undefined)
        it("the point evaluation precompile", async () => {
          const infinity = `c0${"00".repeat(47)}`;
          const input = `01${ethers.sha256(`0x${infinity}`).slice(4)}${"00".repeat(64)}${infinity}${infinity}`;
          const store = input
            .match(/.{64}/g)
            .map((word, at) => `7f${word}60${(32 * at).toString(16).padStart(2, "0")}52`);
          expect(await wordOf(`${store.join("")}60205f60c05f600a5afa505f51`)).to.equal(4096n);
        });
    }
    if (from("osaka")) it("CLZ", async () => expect(await wordOf("60011e")).to.equal(255n));
  });
});
