const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, rejected, step } = require("../../verdicts");

const word = (value) => ethers.toBeHex(value, 32);

describe("the access-control protections", () => {
  let user, adopter, asset, vault, sequence;

  const protect = (protectedVault = [vault.target, 100]) =>
    credible.register({
      adopter,
      assertion: "AccessProtection",
      args: [adopter.target, asset.target, protectedVault],
    });
  const failures = (sending) => rejected(sending, "AccessProtection");
  /** In one transaction with a call of the adopter. */
  const beside = (...steps) => sequence.run([step(adopter, "read", word(0)), ...steps]);

  before(async () => {
    [user] = await ethers.getSigners();
    adopter = await ethers.deployContract("SlotWriter");
    asset = await ethers.deployContract("Asset");
    vault = await ethers.deployContract("FaultyVault", [asset]);
    sequence = await ethers.deployContract("Sequence");
    await asset.mint(user, 10_000);
    await asset.approve(vault, 10_000);
    await vault.deposit(10_000, user);
  });
  isolateTests();

  it("pass another slot, the same value, and a change in a call that failed", async () => {
    await protect();
    await accepted(adopter.write(word(3), word(1)));
    await accepted(adopter.write(word(1), word(0)));
    await accepted(adopter.writeInFailedCall(word(1), word(1)));
  });

  it("reject a change of any protected slot, even one that is restored", async () => {
    await protect();
    for (const send of [
      () => adopter.write(word(1), word(7)),
      () => adopter.writeAndRestore(word(2), word(7)),
    ]) {
      const {
        assertSlotProtection: [name, slots],
        ...others
      } = await failures(send());
      assert.deepEqual(
        [name, [...slots], others],
        ["ProtectedSlotChanged", [word(1), word(2)], {}],
      );
    }
  });

  it("reject a balance that differs, but only when the adopter is touched", async () => {
    await protect();
    assert.deepEqual(await failures(beside(step(asset, "mint", adopter.target, 1))), {
      assertBalanceConservation: ["BalanceChanged", asset.target, adopter.target],
    });
    assert.equal((await credible.verdict((await asset.mint(adopter, 1)).hash)).status, "skipped");
  });

  it("reject a share price that rises or falls beyond the tolerance", async () => {
    await protect();
    for (const move of [
      (amount) => step(vault, "setPhantomAssets", amount),
      (amount) => step(vault, "sweep", user.address, amount),
    ]) {
      assert.deepEqual(await failures(beside(move(102))), {
        assertSharePrice: ["SharePriceChanged", vault.target, 100n],
      });
      await accepted(beside(move(100)));
    }
  });

  it("reject everything for a zero vault or a tolerance of 100%", async () => {
    for (const entry of [
      [ethers.ZeroAddress, 100n],
      [vault.target, 10_000n],
    ]) {
      const registration = await protect(entry);
      assert.deepEqual(await failures(beside()), {
        assertSharePrice: ["SharePriceChanged", ...entry],
      });
      await registration.remove();
    }
  });
});
