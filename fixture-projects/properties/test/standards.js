const fs = require("node:fs");
const path = require("node:path");

const { ethers, credible, expect } = require("../../host");

const FOLDER = path.join(__dirname, "..", "..", "..", "properties");
const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

function namesIn(standard) {
  return fs.readdirSync(path.join(FOLDER, standard)).map((file) => path.basename(file, ".spec"));
}

/** A set-up with these properties on OpenZeppelin's contract, or on one with a planted bug. */
function setupFor(standard, names, bug) {
  return async () => {
    const senders = (await ethers.getSigners()).slice(1, 4);
    const deploy = (name, first) =>
      ethers.deployContract(bug ? `Flawed${name}` : name, bug ? [first, bug] : [first]);
    const isVault = standard === "erc4626";
    const asset = await (isVault
      ? ethers.deployContract("Token", [senders])
      : deploy("Token", senders));
    const adopter = isVault ? await deploy("Vault", asset) : asset;
    if (isVault) {
      for (const sender of senders) await asset.connect(sender).approve(adopter, ethers.MaxUint256);
      // Yield, so that shares and assets round against each other.
      await adopter.connect(senders[0]).deposit(1000, senders[0]);
      await asset.connect(senders[0]).transfer(adopter, 337);
    }
    for (const name of names) {
      const bind = isVault && ["deposit", "redeem"].includes(name) ? { asset } : {};
      const property = `hardhat-credible/properties/${standard}/${name}.spec`;
      await credible.register({ adopter, property, bind });
    }
    return { targets: [adopter], senders };
  };
}

for (const standard of ["erc20", "erc4626"]) {
  describe(`the properties for ${standard}, under the fuzzer`, () => {
    it("all run and pass on OpenZeppelin's contract", async () => {
      const setup = setupFor(standard, namesIn(standard));
      const { status, assertions, report } = await credible.fuzz({
        setup,
        runs: RUNS,
        seed: SEED,
        out: false,
      });
      expect(status, report).to.equal("passed");
      expect(assertions.filter(({ runs }) => runs > 0).map(({ label }) => label)).to.have.members(
        namesIn(standard),
      );
    });

    for (const name of namesIn(standard)) {
      it(`catch the bug that ${name} is about`, async () => {
        const setup = setupFor(standard, [name], name);
        const { violation, report } = await credible.fuzz({
          setup,
          runs: 200,
          seed: SEED,
          out: false,
        });
        const { status, runs } = violation?.verdict ?? expect.fail(report);
        expect(status).to.equal(name.endsWith("succeeds") ? "reverted" : "violated");
        expect(runs[0].reason).to.match(/ is (false|forbidden)$/);
      });
    }
  });
}
