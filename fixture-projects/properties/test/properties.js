const { ethers, credible, expect, rpc } = require("../../host");
const { printed } = require("../../enforcement/test/support");
const { isolateTests } = require("../../isolate-tests");

require("hardhat-credible/chai");

/** Without it, a client would find the revert by an estimate and send nothing. */
const SENT_ANYWAY = { gasLimit: 200_000 };

describe("a property", () => {
  let alice, bob, desk, token, claimer;

  before(async () => {
    [alice, bob] = await ethers.getSigners();
    desk = await ethers.deployContract("Desk");
    token = await ethers.deployContract("Token", [[alice]]);
    claimer = await ethers.deployContract("Claimer");
  });
  isolateTests();
  afterEach(() => credible.setMode("revert"));

  const register = (rule, vars = "", options = {}) =>
    credible.register({ adopter: desk, property: `vars: Desk desk${vars}\n${rule}`, ...options });
  const once = () => credible.register({ adopter: desk, property: "specs/once.spec" });
  const messageOf = (promise) =>
    promise.then(
      () => "no error",
      ({ message }) => message,
    );
  const flat = (text) => text.replace(/\s+/g, " ");

  describe("with memory", () => {
    it("stops the second claim of an id, and no other", async () => {
      await once();
      await expect(desk.claim(1)).to.passAssertions("once");
      await expect(desk.claim(2)).to.passAssertions("once.spec");
      await expect(desk.connect(bob).claim(1)).to.violate("once");
      expect(await desk.claimed(bob, 1)).to.equal(false);
    });

    it("shows the failing part, its values and the earlier transaction", async () => {
      await once();
      const { blockNumber } = await (await desk.claim(7)).wait();
      await desk.claim(8);
      const message = flat(await messageOf(desk.connect(bob).claim(7)));
      for (const text of [message, flat(await credible.explain())]) {
        expect(text).to.include("finished(desk.claim(b), b = id) is forbidden");
        expect(text).to.include("at specs/once.spec:3");
        expect(text).to.include("where id = 7 b = 7");
        expect(text).to.include(`after block ${blockNumber}: desk.claim(7) from ${alice.address}`);
        expect(text).not.to.include("claim(8)");
      }
    });

    it("forgets what a snapshot undoes, and learns nothing from a simulation", async () => {
      await once();
      await desk.claim(1);
      const snapshot = await rpc("evm_snapshot");
      await desk.claim(2);
      await rpc("evm_revert", snapshot);
      await credible.simulate(await desk.claim.populateTransaction(2));
      await expect(desk.claim(2)).to.passAssertions("once");
      await expect(desk.claim(1)).to.violate("once");
    });

    it("keeps its memory when it is registered again", async () => {
      await once();
      await desk.claim(1);
      await once();
      await expect(desk.claim(1)).to.violate("once");
    });

    it("goes on after a violation in the mode warn, and blames no later transaction", async () => {
      await once();
      await credible.setMode("warn");
      const statuses = [];
      for (const id of [1, 1, 2, 1, 2])
        statuses.push((await credible.verdict(await desk.claim(id))).status);
      expect(statuses).to.deep.equal(["passed", "violated", "passed", "violated", "violated"]);
    });

    it("has a memory for each instance of every", async () => {
      await credible.register({ every: "Desk", property: "specs/once.spec" });
      const other = await ethers.deployContract("Desk");
      await desk.claim(1);
      await expect(other.claim(1)).to.passAssertions("once");
      await expect(other.claim(1)).to.violate("once");
    });

    it("judges what waits in the mempool against the block's earlier transactions", async () => {
      await once();
      await rpc("evm_setAutomine", false);
      try {
        const sent = [await desk.claim(1, SENT_ANYWAY), await desk.claim(1, SENT_ANYWAY)];
        await rpc("evm_mine");
        await expect(sent[0]).to.passAssertions("once");
        await expect(sent[1]).to.violate("once");
      } finally {
        await rpc("evm_setAutomine", true);
      }
    });
  });

  describe("with a fold", () => {
    it("counts this transaction in a sum, and leaves it out under old", async () => {
      await register(
        `inv: desk.total() = fsum{desk.deposit}(value) - fsum{desk.withdraw(amount)}(amount)
          && old(desk.total()) = old(fsum{desk.deposit}(value) - fsum{desk.withdraw(n)}(n))`,
      );
      await desk.deposit({ value: 30 });
      await desk.withdraw(13, SENT_ANYWAY).catch(() => {});
      await desk.withdraw(10);
      const message = flat(await messageOf(desk.setTotal(21)));
      expect(message).to.include("desk.total() = 21");
      expect(message).to.include("fsum{desk.deposit}(value) = 30");
      expect(message).to.match(/desk\.deposit\(\) from .* desk\.withdraw\(10\) from/);
    });

    it("keeps a sum for each key", async () => {
      await register("inv: old(fsum{desk.claim(past) when past = id}(1)) = 0 over desk.claim(id)");
      for (const id of [1, 2, 3]) await desk.claim(id);
      await expect(desk.claim(2)).to.violate("property");
    });

    it("says so when a sum fires on the transaction that it counts", async () => {
      await register("inv: fsum{desk.claim(past) when past = id}(1) = 0 over desk.claim(id)");
      expect(flat(await messageOf(desk.claim(1)))).to.include("Put it in old() to leave it out");
    });

    it("compares the past with the present by more than equality", async () => {
      await register(
        "inv: fsum{desk.withdraw(past) when past > n && desk.total() > 80}(past - n) < 6 over desk.claim(n)",
      );
      await desk.deposit({ value: 100 });
      // The last leaves a total of 78, so only 4 and 8 count.
      for (const amount of [4, 8, 10]) await desk.withdraw(amount);
      await expect(desk.claim(4)).to.passAssertions("property");
      await expect(desk.claim(3)).to.violate("property");
    });

    it("folds in order, from the state that it first met", async () => {
      await desk.setTotal(5);
      await register(
        "inv: state_fold{desk.claim(id)}((acc) -> acc * 10 + id, desk.total()) != 512 over desk.note(n)",
      );
      await desk.setTotal(9);
      await desk.claim(1);
      await expect(desk["note(uint256)"](0)).to.passAssertions("property");
      await desk.claim(2);
      await expect(desk["note(uint256)"](0)).to.violate("property");
    });
  });

  describe("with a free variable", () => {
    it("tries a mapping key that no argument names", async () => {
      const stranger = ethers.getAddress(`0x${"ab".repeat(20)}`);
      await desk.favour(stranger);
      await register("inv: desk.deposits[who] <= desk.total()", ", address who");
      expect(flat(await messageOf(desk.reward(1)))).to.include(`who = ${stranger}`);
    });

    it("tries an account that only an earlier transaction showed", async () => {
      await register("inv: desk.deposits[who] <= desk.total()", ", address who");
      await desk.connect(bob).deposit({ value: 9 });
      await desk.setTotal(9);
      expect(flat(await messageOf(desk.setTotal(8)))).to.include(`who = ${bob.address}`);
    });

    it("carries a value from one transaction to the next", async () => {
      await register(
        "spec: []!(finished(desk.setTotal, desk.total() = last) ; finished(desk.setTotal(n), n < last))",
        ", uint last",
      );
      for (const total of [3, 5, 5]) await desk.setTotal(total);
      await expect(desk.setTotal(4)).to.violate("property");
      await alice.sendTransaction({ to: bob, value: 1 });
      await expect(desk.setTotal(4)).to.passAssertions("property");
    });

    it("tries every member of an enum, and a struct that an argument showed", async () => {
      await register("inv: p != Desk.Phase.Closed || desk.phase() != p", ", Desk.Phase p");
      await register("inv: len(o.amounts) < 3", ", Desk.Order o", { label: "orders" });
      await desk.setPhase(1);
      expect(flat(await messageOf(desk.setPhase(2)))).to.include("p = Closed");
      await desk.place([bob, [1, 2]], "0x00000000", "");
      await expect(desk.place([bob, [1, 2, 3]], "0x00000000", "")).to.violate("orders");
    });

    it("warns when it drops values", async () => {
      await register("inv: n >= 0", ", uint n");
      const amounts = Array.from({ length: 300 }, (_, at) => at);
      const { warnings } = await credible.verdict(
        await desk.place([bob, amounts], "0x00000000", ""),
      );
      expect(warnings.join()).to.include("more than 256 values for n");
    });
  });

  describe("in its conditions", () => {
    /** Holds, and fails when negated, so that no row passes for want of a run. */
    async function holds(condition, target, send) {
      await register(`inv: ${condition} over ${target}`, "", { label: "true" });
      await register(`inv: !(${condition}) over ${target}`, "", { label: "false" });
      const { runs } = await credible.simulate(await send());
      expect(runs.map(({ outcome }) => outcome)).to.deep.equal(
        ["passed", "failed"],
        runs[0]?.reason,
      );
      expect(runs[1].reason).to.match(/ is false$/);
    }

    for (const condition of [
      "value = 7 && ret = 12 && desk.deposits(sender) = 12 && old(desk.deposits[sender]) = 5",
      "balance(desk) = 12 && old(balance(address(desk))) = 5",
      'desk.title = "desk" && len(desk.title()) = 4',
      "desk.summary().sum = 12 && desk.summary()[0] = 1 && desk.everyone()[0] = sender",
      "forall{m : desk.everyone()}(desk.deposits[m] > 0) && !desk.claimed[sender][1]",
      "forall{i in range(0, 3)}(i < 3) && len(range(2, 5)) = 3 && len(range(5, 2)) = 0",
      "-7 / 2 = -3 && -7 % 2 = -1 && 2 + 3 * 4 = 14 && 9 - 3 - 2 = 4 && abs(-2) = 2",
      "MAX_UINT256 + 1 = 2 * (MAX_INT256 + 1) && 1.5e3 = 1_500 && 0xff = 255",
      "address(0) = nulladdr && sender != 0x0000000000000000000000000000000000000001",
      "(false ==> 1 / 0 = 1) && (false ==> false ==> false) && (false && true || true)",
      "timestamp > 1e9 && desk.phase = Desk.Phase.Open",
      "rand_int(3, 3) = 3 && elem_in_range(3, 4) = 3 && len(rand_string(5)) = 5",
      "choose_rand(range(4, 5)) = 4 && weighted_choose_rand(range(7, 9), range(0, 2)) = 8",
      "len(shuffle(range(0, 9))) = 9 && len(sample(range(0, 9), 2)) = 2 && (rand_bool() || true)",
    ]) {
      it(`has ${condition}`, async () => {
        await desk.deposit({ value: 5 });
        await holds(condition, "desk.deposit", () =>
          desk.deposit.populateTransaction({ value: 7 }),
        );
      });
    }

    it("reads structs, bytes and strings among the arguments", () =>
      holds(
        `o.owner = ${bob.address} && o.amounts[1] = 6 && tag = 0xCAFE0001 && tag[1] = 0xfe && note = "é"`,
        "desk.place(o, tag, note)",
        () => desk.place.populateTransaction([bob, [5, 6]], "0xcafe0001", "é"),
      ));

    it("tells overloads apart by the number of names, which hide others", () =>
      holds("value = 4 && sender", "desk.note(value, sender)", () =>
        desk["note(uint256,bool)"].populateTransaction(4, true),
      ));

    it("reads the state before the transaction at its start", async () => {
      await register("spec: []!started(desk.setTotal, desk.total() = 1)");
      await desk.setTotal(1);
      await expect(desk.setTotal(2)).to.violate("property");
    });

    it("names the element of a forall that fails", async () => {
      await register("inv: forall{m : desk.everyone()}(desk.deposits[m] < 9)");
      await desk.connect(bob).deposit({ value: 1 });
      await desk.deposit({ value: 1 });
      const message = flat(await messageOf(desk.connect(bob).deposit({ value: 8 })));
      expect(message).to.include("failed: desk.deposits[m] < 9 is false");
      expect(message).to.include(`desk.deposits[m] = 9 m = ${bob.address}`);
    });

    for (const [condition, problem] of [
      ["desk.share(id) = 0", "desk.share(id) failed with panic 0x12"],
      ["1 / id = 0", "1 / id divides by zero"],
      ["desk.share(id - 1) = 0", "is given -1, which is no uint256"],
      ["desk.everyone()[id] = sender", "asks for element 0 of 0"],
      ["len(range(id, MAX_UINT256)) = 0", "has more than 10,000 elements"],
      ["fsum{desk.claim(n)}(1 / n) = 0", "1 / n divides by zero"],
    ]) {
      it(`fails where ${condition} has no value`, async () => {
        await register(`inv: ${condition} over desk.claim(id)`);
        expect(await messageOf(desk.claim(0)))
          .to.include("cannot be evaluated")
          .and.include(problem);
      });
    }
  });

  describe("about reverts", () => {
    it("stops nothing, and shows in the verdict and the matchers", async () => {
      await credible.register({ adopter: desk, property: "specs/withdrawals.spec" });
      await desk.deposit({ value: 20 });
      await expect(desk.withdraw(21, SENT_ANYWAY)).to.passAssertions("withdrawals");
      await expect(desk.withdraw(13, SENT_ANYWAY)).to.be.revertedWith("unlucky");
      const { status, runs } = await credible.lastVerdict();
      expect([status, runs[0].outcome]).to.deep.equal(["reverted", "failed"]);
      expect(flat(await credible.explain()))
        .to.include("1 of 1 run failed")
        .and.include("amount = 13");
      await expect(desk.withdraw(13, SENT_ANYWAY)).to.violate("withdrawals");
    });

    it("remembers a revert that was mined", async () => {
      await register("spec: []!(reverted(desk.withdraw) ; executed(desk.claim))");
      await desk.claim(1);
      await desk.withdraw(1, SENT_ANYWAY).catch(() => {});
      await expect(desk.claim(1)).to.violate("property");
    });
  });

  describe("among other transactions", () => {
    it("sees a plain transfer of a bound token, which reaches no adopter", async () => {
      await register("inv: amount < 5 over token.transfer(to, amount)", ", Token token", {
        bind: { token },
      });
      await expect(token.transfer(bob, 5)).to.violate("property");
    });

    it("sees a plain transfer of ETH when it has no over", async () => {
      await register(`inv: balance(${bob.address}) <= old(balance(${bob.address}))`);
      await expect(alice.sendTransaction({ to: bob, value: 1 })).to.violate("property");
    });

    it("skips what its targets leave out", async () => {
      await once();
      expect((await credible.verdict(await token.transfer(bob, 1))).status).to.equal("skipped");
    });

    it("warns of an inner call, which is no event", async () => {
      await once();
      const { warnings } = await credible.verdict(await claimer.claim(desk, 1));
      expect(warnings.join()).to.include("does not count the inner call");
      expect((await credible.verdict(await desk.claim(1))).warnings).to.deep.equal([]);
    });
  });

  describe("at registration", () => {
    it("takes the ABI of a bare address from the variable's type", async () => {
      await credible.register({ adopter: desk.target, property: "specs/once.spec" });
      await desk.claim(1);
      await expect(desk.claim(1)).to.violate("once");
    });

    it("lets through, with a warning, what comes before its adopter is deployed", async () => {
      const nonce = (await alice.getNonce()) + 1;
      const adopter = ethers.getCreateAddress({ from: alice.address, nonce });
      await register("inv: desk.total() >= old(desk.total())", "", { adopter });
      const { warnings } = await credible.verdict(await token.transfer(bob, 1));
      expect(warnings.join()).to.include("not judged until the contract is deployed");
      const later = await ethers.deployContract("Desk");
      await later.setTotal(2);
      await expect(later.setTotal(1)).to.violate("property");
    });

    it("warns of a bound target that has no code", async () => {
      const options = { bind: { token: bob.address } };
      const lines = await printed(() =>
        register("inv: false over token.*", ", Token token", options),
      );
      expect(lines).to.include(`waits for transactions to ${bob.address}, which has no code`);
    });

    it("refuses options that do not fit the text", async () => {
      const text = "vars: Desk desk, Token token inv: true";
      for (const [options, message] of [
        [{ property: "specs/none.spec" }, "there is no such file"],
        [{ property: "once" }, "neither the path of a .spec file nor a specification"],
        [
          { property: text },
          "property:1:18: Token is taken for a contract, so bind must give token",
        ],
        [{ property: text, bind: { token, desk } }, "bind has 'desk', but property takes token"],
        [{ property: text, bind: { token: 5 } }, "options.bind.token must be an address"],
        [{ property: text, assertion: "A" }, "has no key 'assertion'"],
        [{ property: "vars: Desk d, adress a inv: true" }, "Did you mean address?"],
        [{ property: "vars: uint a inv: true" }, "the adopter needs a contract variable"],
        [{ property: "vars: Desk d, Desk.Ordr o inv: true" }, "Did you mean Desk.Order?"],
        [{ property: "vars: Dsk d inv: true", adopter: desk.target }, "Did you mean Desk?"],
      ])
        expect(await messageOf(credible.register({ adopter: desk, ...options }))).to.include(
          message,
        );
      expect(await credible.list()).to.deep.equal([]);
    });
  });
});
