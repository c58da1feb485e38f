const { ethers, credible, rpc, expect, artifacts } = require("../../host");
const { printed, rejection } = require("../../enforcement/test/support");
const [configured] = require("../configured");

describe("TypeScript assertions", () => {
  let drop, coin, alice, snapshot;

  before(async () => {
    [alice] = await ethers.getSigners();
    const { deployedBytecode } = await artifacts.readArtifact("Drop");
    await rpc("hardhat_setCode", configured.adopter, deployedBytecode);
    drop = await ethers.deployContract("Drop");
    coin = await ethers.deployContract("Coin");
    await coin.mint(drop, 1000);
  });
  beforeEach(async () => (snapshot = await rpc("evm_snapshot")));
  afterEach(() => rpc("evm_revert", snapshot));

  const guard = (check, options) => credible.register({ adopter: drop, check, ...options });
  const twice = (a, b) => [a, b].map((id) => drop.interface.encodeFunctionData("claim", [id]));

  /** What `look` returns in each run that `send` causes. */
  async function seen(look, send, options) {
    const results = [];
    const registration = await guard(async (context) => results.push(await look(context)), options);
    await send();
    await registration.remove();
    return results;
  }

  async function reasonOf(check, options) {
    const registration = await guard(check, options);
    const error = await rejection(drop.claim(1));
    await registration.remove();
    return error.verdict.runs[0].reason;
  }

  describe("a verdict", () => {
    it("passes a check that returns, without a warning", async () => {
      await guard(({ log }) => log("saw %d", 1n), { label: "quiet" });
      await printed(() => drop.claim(1));
      const { status, runs, warnings } = await credible.lastVerdict();
      expect([status, warnings]).to.deep.equal(["passed", []]);
      expect(runs[0]).to.deep.include({
        label: "quiet",
        fn: "check",
        gasUsed: 0n,
        logs: ["saw 1n"],
      });
    });

    it("reverts with the message that the check threw, and mines nothing", async () => {
      await guard(() => Promise.reject(new Error("No claims today")));
      await expect(drop.claim(1)).to.be.revertedWith("No claims today");
      expect(await drop.claims()).to.equal(0);
    });

    it("fails on a returned error and on a generator, and warns of a zero", async () => {
      expect(await reasonOf(() => new Error("not thrown"))).to.equal("not thrown");
      expect(await reasonOf(function* () {})).to.include("its body never ran");
      await credible.clear();
      await guard(() => 0n);
      expect((await credible.verdict(await drop.claim(1))).warnings[0]).to.include("returned 0n");
    });

    it("warns of a function that was not called, and of a false in a list", async () => {
      await guard(() => () => false);
      await guard(({ calls }) => calls.map(({ name }) => name !== "claim"));
      const { warnings } = await credible.verdict(await drop.claim(1));
      expect(warnings[0]).to.include("returned [Function");
      expect(warnings[1]).to.include("returned [ false ]");
    });

    it("fails on false, on a chai error and on whatever else is thrown", async () => {
      expect(await reasonOf(() => false)).to.equal("The check returned false");
      expect(await reasonOf(() => expect("a").to.equal("b"))).to.equal("expected 'a' to equal 'b'");
      expect(await reasonOf(() => Promise.reject(undefined))).to.equal("undefined");
      expect(await reasonOf(() => Promise.reject("half \ud800"))).to.equal("half \ufffd");
    });

    it("holds a check from the config", async () => {
      const atConfigured = drop.attach(configured.adopter);
      await atConfigured.claim(12);
      await expect(atConfigured.claim(13)).to.be.revertedWith("Unlucky");
    });

    it("keeps two closures of one source apart, and one function once", async () => {
      const atMost =
        (limit) =>
        async ({ post }) =>
          (await post.read(drop, "claims")) <= limit;
      const loose = atMost(5n);
      for (const check of [atMost(0n), loose, loose]) await guard(check);
      const { verdict } = await rejection(drop.claim(1));
      expect(verdict.runs.map(({ outcome }) => outcome)).to.deep.equal(["failed", "passed"]);
    });
  });

  describe("reads", () => {
    it("see the state before and after the transaction", async () => {
      const at = (state) =>
        Promise.all([state.balance(drop), state.storage(drop, 0), state.read(drop, "claims")]);
      const [both] = await seen(
        async ({ pre, post }) => [await at(pre), await at(post)],
        () => drop.claim(1, { value: 9 }),
      );
      expect(both).to.deep.equal([
        [0n, 0n, 0n],
        [9n, 1n, 1n],
      ]);
    });

    it("see the state around each call", async () => {
      const around = await seen(
        async ({ call }) => [
          await call.pre.read(drop, "claims"),
          await call.post.storage(drop, "0x0"),
        ],
        () => drop.multicall(twice(4, 5)),
        { triggers: [{ type: "fnCall", fn: "claim" }] },
      );
      expect(around).to.deep.equal([
        [0n, 1n],
        [1n, 2n],
      ]);
    });

    it("take a contract, an address of the project's code, or a fragment", async () => {
      const fragment = "function balanceOf(address) view returns (uint256)";
      const [values] = await seen(
        ({ post }) =>
          Promise.all([
            post.read(coin, "balanceOf(address)", drop),
            post.read(coin.target, "balanceOf", drop.target),
            post.read(coin.target, fragment, drop),
          ]),
        () => drop.claim(1),
      );
      expect(values).to.deep.equal([1000n, 1000n, 1000n]);
    });

    it("take as an argument the list that another read gave", async () => {
      const [sum] = await seen(
        async ({ post }) => post.read(drop, "sum", await post.read(drop, "pair")),
        () => drop.claim(1),
      );
      expect(sum).to.equal(5n);
    });

    it("say why they failed", async () => {
      const of = (...request) => reasonOf(({ post }) => post.read(...request));
      expect(await of(drop, "closed")).to.match(/closed\(\) on 0x\w+ reverted: Closed\(7\)/);
      expect(await of(drop, "claimz")).to.include("has no function 'claimz'");
      expect(await of(drop, "claim", 1)).to.include("static state change");
      expect(await of(coin, "balanceOf")).to.include("was given 0 arguments");
      expect(await of(coin, "balanceOf", [coin])).to.include("Give its arguments one by one");
      expect(await of(coin, "balanceOf", 5)).to.include("bad argument");
      expect(await of(drop.attach(alice.address), "claims")).to.include("found no code");
    });

    it("fail the check when an await is missing", async () => {
      const compares = ({ pre, post }) => void (post.balance(drop) < pre.balance(drop));
      const forEach = ({ calls }) =>
        calls.forEach(async ({ post }) => expect(await post.balance(drop)).to.equal(77));
      for (const check of [compares, forEach])
        expect(await reasonOf(check)).to.include("await missing");
    });

    it("are refused once the check has ended", async () => {
      const [post] = await seen(
        ({ post }) => post,
        () => drop.claim(1),
      );
      expect((await rejection(post.balance(drop))).message).to.include("only while its check runs");
    });
  });

  it("decodes the transaction, its calls and its logs, even for a bare address", async () => {
    const [{ tx, calls, logs }] = await seen(
      ({ tx, calls, logs }) => ({ tx, calls, logs }),
      () => drop.claim(42, { value: 3 }),
      { adopter: drop.target },
    );
    expect(tx).to.include({ from: alice.address, to: drop.target, value: 3n });
    expect(calls[0]).to.include({ name: "claim", from: alice.address, to: drop.target, depth: 1 });
    expect([calls[0].args.id, calls[0].result.count]).to.deep.equal([42n, 1n]);
    expect(logs[0]).to.include({ name: "Claimed", address: drop.target });
    expect(logs[0].args.toObject()).to.deep.equal({ id: 42n, by: alice.address });
  });

  describe("triggers", () => {
    const sends = {
      claim: () => drop.claim(1),
      pay: () => drop.claim(1, { value: 1 }),
      write: () => drop["write()"](),
      writeValue: () => drop["write(uint256)"](2),
      small: () => coin.move(drop, alice, 100),
      large: () => coin.move(drop, alice, 1),
      back: () => coin.move(alice, drop, 1),
    };
    const flow = () => ({ token: coin, thresholdBps: 1000, windowDuration: 3600 });
    const cases = {
      "any call by default": [() => undefined, "claim pay write writeValue"],
      "every overload of a name": [() => [{ type: "call", fn: "write" }], "write writeValue"],
      "a signature": [() => [{ type: "call", fn: "write(uint)" }], "writeValue"],
      "a slot": [() => [{ type: "storageChange", slot: 0 }], "claim pay"],
      "a balance change": [() => ["balanceChange"], "pay"],
      "the end of a transaction": [() => ["txEnd"], "claim pay write writeValue"],
      "a token's transfer": [() => [{ type: "erc20Change", token: coin }], "small large back"],
      "an outflow above a tenth": [() => [{ type: "outflow", ...flow() }], "large"],
    };

    for (const [name, [triggers, expected]] of Object.entries(cases)) {
      it(`fire on ${name}`, async () => {
        await guard(() => {}, { triggers: triggers() });
        const fired = [];
        for (const [what, send] of Object.entries(sends)) {
          await send();
          if ((await credible.lastVerdict()).runs.length > 0) fired.push(what);
        }
        expect(fired.join(" ")).to.equal(expected);
      });
    }

    it("hand over the window of a flow", async () => {
      await coin.mint(alice, 500);
      const [window] = await seen(
        ({ flow }) => flow,
        () => coin.move(alice, drop, 500),
        {
          triggers: [{ type: "inflow", ...flow() }],
        },
      );
      expect(window).to.include({ direction: "inflow", net: 500n, openingBalance: 1000n });
    });

    it("fire on an anomaly", async () => {
      await guard(() => false, { triggers: [{ type: "anomaly", sensitivity: 5 }] });
      await drop.claim(1);
      await credible.setAnomalyLevel(drop, 5);
      await expect(drop.claim(1)).to.be.revertedWith("The check returned false");
    });

    it("are refused when they could never fire", async () => {
      const refusal = async (triggers, options) =>
        (await rejection(guard(() => {}, { triggers, ...options }))).message;
      expect(await refusal([])).to.include("at least one trigger");
      expect(await refusal(["claim"])).to.include("options.triggers[0] must be one of");
      expect(await refusal([{ type: "call", function: "claim" }])).to.include("no key 'function'");
      expect(await refusal([{ type: "call", fn: "clam" }])).to.include("claim(uint256)");
      expect(await refusal([{ type: "call", fn: "claim(uint8)" }])).to.include("has no function");
      expect(await refusal([{ type: "fnCall", fn: "claim" }], { adopter: drop.target })).to.include(
        "needs the adopter's ABI",
      );
      expect(await refusal([{ type: "outflow", ...flow(), windowDuration: 9 }])).to.include(
        "from 10",
      );
      expect(await refusal(["call"], { assertion: "Drop" })).to.include("Give either");
    });
  });

  describe("history", () => {
    function neverTwice({ history, adopterCalls }) {
      const ids = [...history, ...adopterCalls]
        .filter(({ name }) => name === "claim")
        .map(({ args }) => args.id);
      if (new Set(ids).size < ids.length) throw new Error("Claimed twice");
    }

    it("lets a rule span transactions, and the calls of a multicall", async () => {
      expect((await guard(neverTwice)).label).to.equal("neverTwice");
      await drop.claim(1);
      await drop.claim(2);
      await expect(drop.claim(1)).to.be.revertedWith("Claimed twice");
      await expect(drop.multicall(twice(3, 3))).to.be.revertedWith("Claimed twice");
      await drop.claim(3);
    });

    it("rolls back with a snapshot, and leaves out simulations", async () => {
      await guard(neverTwice);
      const before = await rpc("evm_snapshot");
      await drop.claim(1);
      await rpc("evm_revert", before);
      await credible.simulate(await drop.claim.populateTransaction(1));
      await drop.claim(1);
      await expect(drop.claim(1)).to.be.revertedWith("Claimed twice");
    });

    it("dates each call, so that a rule can ask for a pause", async () => {
      await guard(({ history, block }) =>
        history.every((call) => block.timestamp >= call.block.timestamp + 3600n),
      );
      await drop.claim(1);
      await expect(drop.claim(2)).to.be.revertedWith("The check returned false");
      await rpc("evm_increaseTime", 3600);
      await drop.claim(2);
    });

    it("counts a call through a proxy once", async () => {
      const proxy = drop.attach((await ethers.deployContract("Forwarder", [drop])).target);
      await guard(neverTwice, { adopter: proxy });
      await proxy.claim(1);
      await expect(proxy.claim(1)).to.be.revertedWith("Claimed twice");
    });
  });

  describe("a check that misbehaves", () => {
    const hangs = {
      "waits forever": () => new Promise(() => {}),
      "loops forever": async () => {
        for (;;);
      },
      "reads forever": async ({ post }) => {
        for (;;) await post.storage(drop, 0);
      },
    };
    for (const [name, check] of Object.entries(hangs)) {
      it(`times out when it ${name}`, async () => {
        expect(await reasonOf(check, { timeout: 100 })).to.include("timed out after 100 ms");
        await drop.claim(1);
      });
    }

    it("may read through the provider, and sees the state before the transaction", async () => {
      expect(
        await seen(
          () => drop.claims(),
          () => drop.claim(1),
        ),
      ).to.deep.equal([0n]);
    });

    it("is told that it may not send a transaction", async () => {
      expect(await reasonOf(() => coin.mint(alice, 1))).to.include("A check may only read");
      expect(await coin.balanceOf(alice)).to.equal(0);
    });
  });
});
