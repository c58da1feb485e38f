const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, refused, rejected } = require("../../verdicts");
const {
  batch,
  byModule,
  byOwners,
  call,
  delegated,
  deploySafe,
  deploySafeContract,
  MODULE_ENTRIES,
  raw,
  setupCall,
} = require("../safe");

const { ZeroAddress, ZeroHash } = ethers;
const ASSERTION = "SafeConfigLockAssertion";
const SENTINEL = ethers.toBeHex(1, 20);
const [MODULES_SLOT, OWNERS_SLOT] = [1, 2];
const MODULE_GUARD_SLOT = "0xb104e0b93118902c651344349b610029d694cfdec91c589c91ebafbcd0289947";

const encode = (types, values) => ethers.AbiCoder.defaultAbiCoder().encode(types, values);
const word = (address) => ethers.zeroPadValue(address, 32);

function hashOf(accounts) {
  const sorted = accounts.map((account) => (account.address ?? account).toLowerCase()).sort();
  return ethers.keccak256(encode(["address[]"], [sorted]));
}

describe("the configuration lock on a Safe 1.4.1", () => {
  let owners, successor, module, thief, safe, singleton, writer, multiSend, guard, handler;

  function lock(changes = {}, adopter = safe) {
    const policy = {
      minThreshold: 2,
      minOwners: 3,
      ownerSets: [hashOf(owners), hashOf([owners[0], owners[1], successor])],
      moduleSets: [ZeroHash, hashOf([module])],
      guard: ZeroAddress,
      moduleGuard: ZeroAddress,
      fallbackHandler: ZeroAddress,
      ...changes,
    };
    return credible.register({ adopter, assertion: ASSERTION, args: Object.values(policy) });
  }
  const own = (method, ...args) => call(safe, method, ...args);
  const send = (action) => byOwners(safe, action);
  const write = (method, ...args) => delegated(call(writer, method, ...args));
  async function stopped(sending, reason, fn = "assertSafeConfiguration") {
    assert.deepEqual(await rejected(sending, ASSERTION), {
      [fn]: ["Error", `SafeConfigLock: ${reason}`],
    });
  }

  before(async () => {
    const signers = await ethers.getSigners();
    owners = signers.slice(0, 3);
    [successor, module, thief] = signers.slice(3);
    ({ safe, singleton } = await deploySafe());
    writer = await ethers.deployContract("SlotWriter");
    multiSend = await deploySafeContract("libraries/MultiSend");
    guard = await deploySafeContract("examples/guards/DebugTransactionGuard");
    handler = await deploySafeContract("handler/CompatibilityFallbackHandler");
    await thief.sendTransaction({ to: safe, value: 1000 });
  });
  isolateTests();

  describe("passes", () => {
    it("a payment, in one run of under 150,000 gas", async () => {
      await lock();
      const runs = await accepted(send(raw(thief, "0x", 1)));
      assert.deepEqual(
        runs.map(({ fn }) => fn),
        ["assertSafeConfiguration"],
      );
      assert.ok(runs[0].gasUsed < 150_000n);
    });

    it("a move to another approved set of owners, and a higher threshold", async () => {
      await lock();
      await accepted(
        send(own("swapOwner", owners[1].address, owners[2].address, successor.address)),
      );
      await accepted(send(own("changeThreshold", 3)));
    });

    it("an approved module that is enabled, acts and disables itself", async () => {
      await lock();
      await accepted(send(own("enableModule", module.address)));
      for (const entry of MODULE_ENTRIES)
        await accepted(byModule(safe, module, raw(thief, "0x", 1), entry));
      await accepted(byModule(safe, module, own("disableModule", SENTINEL, module.address)));
    });

    it("a change that is undone in the same transaction", async () => {
      await lock();
      await accepted(send(batch(multiSend, own("changeThreshold", 1), own("changeThreshold", 2))));
    });

    it("only a return to the policy, for a Safe that is outside it", async () => {
      await lock({ guard: guard.target, fallbackHandler: handler.target });
      await stopped(send(raw(thief, "0x", 1)), "guard mismatch");
      await accepted(
        send(
          batch(
            multiSend,
            own("setGuard", guard.target),
            own("setFallbackHandler", handler.target),
          ),
        ),
      );
      await stopped(send(own("setGuard", ZeroAddress)), "guard mismatch");
    });

    it("a Safe without modules by the hash of the empty set too", async () => {
      await lock({ moduleSets: [hashOf([])] });
      await accepted(send(raw(thief, "0x", 1)));
    });

    it("the creation of a Safe whose address was known before", async () => {
      const factory = await deploySafeContract("proxies/SafeProxyFactory");
      const args = [singleton, await setupCall(singleton), 0];
      await lock({}, await factory.createProxyWithNonce.staticCall(...args));
      await accepted(factory.createProxyWithNonce(...args));
    });
  });

  describe("rejects", () => {
    for (const [attack, action, reason] of [
      ["a lower threshold", () => own("changeThreshold", 1), "threshold below minimum"],
      [
        "fewer owners",
        () => own("removeOwner", owners[1].address, owners[2].address, 2),
        "owner count below minimum",
      ],
      [
        "another owner",
        () => own("addOwnerWithThreshold", thief.address, 2),
        "owner set not approved",
      ],
      [
        "a swapped owner",
        () => own("swapOwner", owners[1].address, owners[2].address, thief.address),
        "owner set not approved",
      ],
      ["another module", () => own("enableModule", thief.address), "module set not approved"],
      ["a guard", () => own("setGuard", guard.target), "guard mismatch"],
      [
        "a module guard",
        () => write("write", MODULE_GUARD_SLOT, word(thief.address)),
        "module guard mismatch",
      ],
      [
        "a fallback handler",
        () => own("setFallbackHandler", handler.target),
        "fallback handler mismatch",
      ],
      [
        "a list of owners that cannot be read",
        () => write("write", ethers.toBeHex(3, 32), ZeroHash),
        "safe view failed",
      ],
      [
        "a swap of the singleton that is undone",
        () => write("writeAndRestore", ZeroHash, word(writer.target)),
        "singleton changed",
      ],
      [
        "a module outside the list",
        () => write("writeEntry", MODULES_SLOT, thief.address, word(SENTINEL)),
        "unlisted module",
      ],
      [
        "an owner outside the list",
        () => write("writeEntry", OWNERS_SLOT, thief.address, word(SENTINEL)),
        "unlisted owner",
      ],
    ]) {
      it(attack, async () => {
        await lock();
        await stopped(send(action()), reason);
      });
    }

    it("another singleton, although its getters give the approved answers", async () => {
      const other = await deploySafeContract("SafeL2");
      await lock();
      await stopped(send(write("write", ZeroHash, word(other.target))), "singleton changed");
    });

    it("a change that an approved module makes", async () => {
      await send(own("enableModule", module.address));
      await lock();
      await stopped(byModule(safe, module, own("changeThreshold", 1)), "threshold below minimum");
    });

    it("the loss of a module that the policy requires", async () => {
      await send(own("enableModule", module.address));
      await lock({ moduleSets: [hashOf([module])] });
      await stopped(
        send(own("disableModule", SENTINEL, module.address)),
        "module set not approved",
      );
    });

    it("every use of a module that was written to a precomputed slot", async () => {
      await lock();
      const slot = ethers.keccak256(encode(["address", "uint256"], [thief.address, MODULES_SLOT]));
      await accepted(send(write("write", slot, word(SENTINEL))));
      assert.equal(await safe.isModuleEnabled(thief), true);
      for (const entry of MODULE_ENTRIES) {
        await stopped(
          byModule(safe, thief, raw(thief, "0x", 1000), entry),
          "unlisted module",
          "assertSafeModuleIsListed",
        );
      }
    });

    it("a policy without an approved set", async () => {
      await refused(lock({ ownerSets: [] }), "SafeConfigLock: owner hashes empty");
      await refused(lock({ moduleSets: [] }), "SafeConfigLock: module hashes empty");
    });
  });

  it("hashes a set in any order alike, and reads the modules of a second page", async () => {
    const modules = Array.from({ length: 257 }, (_, at) =>
      ethers.dataSlice(ethers.id(`${at}`), 12),
    );
    const links = [SENTINEL, ...modules, SENTINEL];
    for (const [at, key] of links.slice(0, -1).entries()) {
      const slot = ethers.keccak256(encode(["address", "uint256"], [key, MODULES_SLOT]));
      await ethers.provider.send("hardhat_setStorageAt", [
        safe.target,
        ethers.toQuantity(slot),
        word(links[at + 1]),
      ]);
    }
    const args = [2, 3, [hashOf(owners)], [hashOf(modules)], ZeroAddress, ZeroAddress, ZeroAddress];
    await credible.register({ adopter: safe, assertion: ASSERTION, args, gasLimit: 10_000_000 });
    await accepted(send(raw(thief, "0x", 1)));
  });
});
