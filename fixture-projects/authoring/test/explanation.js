const fs = require("node:fs");
const path = require("node:path");

const { ethers, credible, expect, rpc } = require("../../host");
const { printed, rejection } = require("../../enforcement/test/support");
const { withGuardedShop } = require("./support");

const SOURCE = "assertions/src/ShopAssertions.a.sol";

function lineOf(file, pattern) {
  return (
    fs
      .readFileSync(file, "utf8")
      .split("\n")
      .findIndex((line) => pattern.test(line)) + 1
  );
}

const solidityLine = (pattern) =>
  `${SOURCE}:${lineOf(path.join(__dirname, "..", SOURCE), pattern)}\n`;
const unwrapped = (text) => text.replace(/\s+/g, " ");

describe("explanations", () => {
  const world = withGuardedShop();

  async function explained(send) {
    await printed(() => send().catch(() => {}));
    return credible.explain();
  }

  it("keep an error short: the reason, the line, the adopter and the call", async () => {
    const { message } = await rejection(world.agent.visit(world.shop, 101));
    expect(message.split("\n")[0]).to.equal("Assertion fair.staysLow failed: Too dear");
    expect(message).to.include(solidityLine(/Too dear/));
    expect(message).to.include(`Shop ${world.shop.target}`);
    expect(message).to.include("[1] Shop.setPrice(newPrice: 101) from Agent");
    expect(message.split("\n")).to.have.length.below(9);
  });

  it("draw the calls, with the trigger and a failed call marked", async () => {
    const text = await explained(() =>
      world.agent.visit(world.shop, 101, { value: ethers.parseEther("1.5") }),
    );
    expect(text).to.include(
      [
        "  [0] Agent.visit(shop: Shop, price: 101) with 1.5 ETH",
        "  ├─ Shop.refuse()",
        "  │      ✗ SoldOut(4)",
        "  └─ [1] Shop.setPrice(newPrice: 101) with 1.5 ETH → old: 0",
        "         ▲ triggers fair.staysLow",
      ].join("\n"),
    );
    expect(text).to.include("ETH balance: 0 ETH → 1.5 ETH");
  });

  it("show events, with what a terminal would obey escaped", async () => {
    const text = await explained(() => world.shop.setPrice(5));
    expect(text).to.include('Shop.Priced(price: 5, note: "new\\u001b[2J")').and.not.include("\x1b");
  });

  it("name storage by variable, and show the assertion's logs", async () => {
    const text = await explained(() => world.shop.stock());
    const changes = [
      "mood: 0 → -3",
      "locked: changed, then back to false",
      "orders[sender][7].paid: false → true",
      "orders[sender][7].parts: length 0 → length 1",
      "orders[sender][7].parts[0]: 0 → 11",
      'tags["red"]: 0x00000000 → 0xff000001',
      "queue: length 0 → length 2",
      "queue[0]: 0 → 5",
      "queue[1]: 0 → 6",
      "podium[2]: 0 → 9",
      'motto: "" → "Cheap"',
      "slot 0x1234: 0x0 → 0x1",
    ];
    expect(text).to.include(`Changes to Shop\n  ${changes.join("\n  ")}\n\n`);
    expect(text).to.match(/log +owner seen/);
  });

  it("name a proxy and its storage after the implementation", async () => {
    // EIP-1167.
    const clone = "0x000000000000000000000000000000000000c10e";
    await rpc(
      "hardhat_setCode",
      clone,
      `0x363d3d373d3d3d363d73${world.shop.target.slice(2)}5af43d82803e903d91602b57fd5bf3`,
    );
    await credible.register({ adopter: clone, assertion: "FairPrice", args: [1] });
    const text = await explained(() => world.shop.attach(clone).setPrice(2));
    expect(text).to.include("[0] Shop.setPrice(newPrice: 2)");
    expect(text).to.include("[1] delegatecall Shop (code).setPrice(newPrice: 2)");
    expect(text).to.include("trigger  each call to setPrice(uint256)");
    expect(text).to.include("Changes to Shop\n  price: 0 → 2");
  });

  it("stay the same after the chain has moved on", async () => {
    const { verdict } = await rejection(world.shop.setPrice(101));
    const atOnce = await credible.explain(verdict);
    await world.shop.setPrice(7, { value: 1 });
    await rpc("hardhat_setCode", world.shop.target, "0x");
    expect(await credible.explain(verdict)).to.equal(atOnce);
  });

  it("cover a skipped verdict, a reverted one and a creation", async () => {
    expect(await explained(() => ethers.deployContract("Agent"))).to.match(
      /^Verdict: skipped[^]*new Agent/,
    );
    expect(await explained(() => world.shop.refuse())).to.match(/^Verdict: reverted.*SoldOut\(4\)/);
  });

  it("fit 80 columns with deep calls and long values", async () => {
    const text = await explained(() => world.agent.descend(world.shop, 30));
    expect(text).to.include("(depth 32)");
    expect(text.split("\n").filter((line) => line.length > 80)).to.deep.equal([]);
  });

  it("give the line at which a TypeScript assertion threw", async () => {
    await credible.register({
      adopter: world.shop,
      check() {
        expect(1, "\n    at forged (/forged.js:1:1)").to.equal(2); // The line that fails
      },
    });
    const { message } = await rejection(world.shop.setPrice(1));
    expect(message).to.include(
      `explanation.js:${lineOf(__filename, /\/\/ The line that fails$/)}\n`,
    );
  });

  describe("of each way to fail", () => {
    const messages = {};
    before(async () => {
      const shop = await ethers.deployContract("Shop");
      const registration = await credible.register({ adopter: shop, assertion: "Touchy" });
      await printed(async () => {
        for (let price = 1; price <= 16; price++)
          messages[price] = (await rejection(shop.setPrice(price))).message;
      });
      await registration.remove();
    });

    it("find the line in optimized code", () => {
      for (const [price, message] of Object.entries(messages))
        expect(message).to.include(solidityLine(new RegExp(`// ${price}$`)));
    });

    it("name the address without code behind an empty revert", () => {
      for (const price of [10, 11, 14])
        expect(unwrapped(messages[price])).to.include("dEaD, which has no code");
    });

    it("name an unknown cheatcode, a missing function and another contract's error", () => {
      expect(unwrapped(messages[12])).to.include("is ph.getWeather(), which is no cheatcode");
      expect(unwrapped(messages[13])).to.match(/getWeather\(\) on Shop \w+ reverted without data/);
      expect(messages[16]).to.include("That is SoldOut(4)");
    });

    it("give no hint for a require without a message", () => {
      expect(messages[3]).not.to.include("hint");
    });
  });
});
