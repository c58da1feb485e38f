const hre = require("hardhat");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { puzzles } = require("../setups/puzzles");
const vouchers = require("../setups/vouchers");
const { failureOf, fuzz, violationIn } = require("./support");

describe("hints", function () {
  this.timeout(300_000);
  isolateTests();

  it("lead past a signature, and are asked again while the case shrinks", async () => {
    const { steps } = await violationIn(vouchers);
    // The cap holds for two vouchers, so the third is the first that can pass it.
    expect(steps).to.have.length(3);
    const amounts = steps.map((step) => Number(/amount: (\d+)/.exec(step)[1]));
    expect(amounts[0] + amounts[1] + amounts[2]).to.equal(1001);
  });

  it("are missed in a warning, where a signature is needed", async () => {
    const setup = async () => ({ ...(await vouchers(hre)), hints: {} });
    const { status, warnings } = await fuzz(setup, { runs: 1 });
    expect(status).to.equal("passed");
    expect(warnings[1]).to.match(
      /redeem.* always reverted.*(Bad signature|Expired).*give it a hint/,
    );
  });

  it("read the sequence's storage, balances, time and block through the provider", async () => {
    const times = new Set();
    const setup = puzzles((contract) => ({
      tick: {},
      confirm: {
        async args({ timestamp }) {
          const block = await ethers.provider.getBlock("latest");
          expect(timestamp).to.equal(BigInt(block.timestamp + 1));
          times.add(block.timestamp);
          return [
            contract.count(),
            ethers.provider.getBalance(contract),
            block.timestamp,
            block.number,
          ];
        },
      },
    }));
    const [confirm, tick] = (await fuzz(setup, { runs: 8, depth: 10 })).functions;
    expect(confirm.reverted).to.equal(0);
    expect(Math.min(confirm.accepted, tick.accepted)).to.be.above(10);
    expect(Math.max(...times) - Math.min(...times)).to.be.above(3600);
  });

  it("are not needed for a check to read the state before the call through the provider", async () => {
    const registration = (contract) => ({
      check: async ({ pre }) => (await contract.count()) === (await pre.read(contract, "count")),
    });
    const { status, report, assertions } = await fuzz(puzzles({ tick: {} }, registration), {
      runs: 3,
      depth: 5,
    });
    expect(status, report).to.equal("passed");
    expect(assertions[0].runs).to.be.above(5);
  });

  for (const [way, countOf] of Object.entries({
    ethers: (contract) => contract.count(),
    "a slot": async ({ target }) => BigInt(await ethers.provider.getStorage(target, 1)),
    viem: async ({ target }) => (await hre.viem.getContractAt("Puzzles", target)).read.count(),
    "credible.simulate": async (contract) => {
      const { runs } = await credible.simulate({ to: contract.target, from: contract.runner });
      return BigInt(runs[0].logs[0]);
    },
  })) {
    it(`see all the calls since their last read, through ${way}`, async () => {
      const pairs = [];
      let ticks = 0n;
      const hints = (contract) => ({
        tick: {
          async precondition() {
            if (ticks++ % 3n === 2n) pairs.push([ticks - 1n, await countOf(contract)]);
            return true;
          },
        },
      });
      const registration = (contract) => ({
        async check({ pre, adopterCalls, log }) {
          if (adopterCalls[0].name !== "tick") log(String(await pre.read(contract, "count")));
        },
      });
      await fuzz(puzzles(hints, registration), { runs: 1, depth: 9 });
      expect(pairs).to.deep.equal([2n, 5n, 8n].map((count) => [count, count]));
    });
  }

  it("get from a call in memory what the network would answer", async () => {
    const to = `0x${"77".repeat(20)}`;
    // Returns TIMESTAMP, NUMBER, CALLER, ORIGIN and the BALANCE of the address that it is given.
    await helpers.setCode(to, "0x425f524360205233604052326060525f353160805260a05ff3");
    const answers = new Set();
    const hints = (contract) => ({
      tick: {
        async precondition({ from }) {
          const call = { from, to, data: ethers.zeroPadValue(contract.target, 32) };
          const answer = await rpc("eth_call", call, "latest");
          expect(await rpc("eth_call", call, await rpc("eth_blockNumber"))).to.equal(answer);
          return Boolean(answers.add(answer));
        },
      },
    });
    await fuzz(puzzles(hints), { runs: 4, depth: 6 });
    expect(answers.size).to.be.above(6);
  });

  it("get the network's own error from a call that reverts", async () => {
    const hints = (contract) => ({
      tick: { value: () => contract.confirm.staticCall(9, 0, 0, 0) },
    });
    expect(await failureOf(fuzz(puzzles(hints)))).to.include("reason string 'Another state'");
  });

  it("leave the network alone while they and the checks only sign, call views and use snapshots", async () => {
    let events = 0;
    const count = () => events++;
    const hints = (contract) => ({
      tick: {
        precondition: async ({ sender }) =>
          Boolean(await sender.signMessage(`${await contract.count()}`)),
      },
    });
    const ready = await puzzles(hints, (contract) => ({
      check: async ({ post }) => (await post.read(contract, "count")) > 0n,
    }))(hre);
    hre.network.provider.on("hardhatNetworkRevertSnapshot", count);
    const { functions } = await fuzz(ready, { runs: 3, depth: 3 }).finally(() =>
      hre.network.provider.off("hardhatNetworkRevertSnapshot", count),
    );
    expect(functions[0].accepted).to.be.above(2);
    // Each sequence that was written out is reverted. The one revert here ends the search.
    expect(events).to.equal(1);
  });

  it("do not keep a check from being told that it may only read", async () => {
    const registration = (contract) => ({ check: () => contract.tick() });
    const { verdict } = await violationIn(puzzles({ tick: {} }, registration));
    expect(verdict.runs[0].reason).to.include("A check may only read");
  });

  it("hold a call back while its precondition fails", async () => {
    const setup = puzzles(
      (contract) => ({ tick: { precondition: async () => (await contract.count()) < 3n } }),
      { assertion: "Thorough" },
    );
    const { status, functions } = await fuzz(setup, { runs: 1, depth: 5 });
    expect(status).to.equal("passed");
    expect(functions[0]).to.include({ accepted: 3, reverted: 0 });
    expect(functions[0].skipped).to.be.above(0);
  });

  it("do not lose a violation by throwing in a state that only shrinking reaches", async () => {
    let violated = false;
    const registration = (contract) => ({
      async check({ post }) {
        const holds = (await post.read(contract, "count")) < 3n;
        violated ||= !holds;
        return holds;
      },
    });
    const tick = { args: ({ random }) => random.pick(violated ? [] : [[]]) };
    const { steps } = await violationIn(puzzles({ tick }, registration));
    expect(steps.filter((step) => step.includes("tick"))).to.have.length(3);
  });

  it("weigh functions, and the more exact key wins", async () => {
    const book = { weight: 0, args: () => [0] };
    const setup = puzzles({ tick: {}, book, "puzzles.book(uint256)": { weight: 50 } });
    const [booked, ticked] = (await fuzz(setup, { runs: 30, depth: 3 })).functions;
    expect(booked.accepted).to.be.above(2 * ticked.accepted);
  });

  it("take structs as objects, signers as addresses, ether, and draws that follow the seed", async () => {
    const drawn = async () => {
      const all = [];
      const fill = {
        args: ({ sender, args, random: { int } }) => [
          { maker: sender, deltas: [all[all.push(int(1, 1e9)) - 1]], memo: "" },
          ...args.slice(1),
        ],
      };
      const setup = puzzles({ fill, receive: { value: () => 1 } });
      const { status, functions } = await fuzz(setup, { runs: 3, depth: 8 });
      expect(status).to.equal("passed");
      expect(functions.map(({ reverted }) => reverted)).to.deep.equal([0, 0]);
      return all;
    };
    const first = await drawn();
    expect(new Set(first).size).to.be.above(1);
    expect(await drawn()).to.deep.equal(first);
  });

  for (const [fault, hints, message] of [
    ["names no function", { borow: {} }, /"borow" matches no function.*puzzles\.tick\(\)/],
    ["has a misspelt key", { tick: { wieght: 2 } }, /hints\.tick has no key 'wieght'/],
    [
      "throws",
      { tick: { args: () => JSON.parse("") } },
      /hint for puzzles\.tick\(\) failed: Unexpected end/,
    ],
    ["gives too few arguments", { book: { args: () => [] } }, /must give 1 values, not 0/],
    [
      "gives the wrong type",
      { book: { args: () => [-1] } },
      /book\(uint256\) failed: value out-of-bounds/,
    ],
    ["forgets to return", { tick: { precondition() {} } }, /must be true or false, not undefined/],
    ["leaves nothing to call", {}, /nothing to call/],
    [
      "sends a transaction",
      (contract) => ({ tick: { precondition: async () => Boolean(await contract.tick()) } }),
      /called eth_sendTransaction, but a hint may only read and sign/,
    ],
    [
      "changes the network without a transaction",
      { tick: { value: ({ from }) => helpers.setBalance(from, 1).then(() => 0) } },
      /called hardhat_setBalance, but a hint may only read and sign/,
    ],
    [
      "gives text for a bool",
      { fill: { args: ({ args }) => args.with(2, "false") } },
      /args\[2\] must be true or false, not 'false'/,
    ],
  ]) {
    it(`give a clear error when one ${fault}`, async () => {
      const before = await ethers.provider.getBlockNumber();
      expect(await failureOf(fuzz(puzzles(hints)))).to.match(message);
      expect(await ethers.provider.getBlockNumber()).to.equal(before);
    });
  }
});
