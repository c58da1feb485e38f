// Prints the time of finding and building one more instance, over that of registering its assertion.
const hre = require("hardhat");

const { Host } = require("../../dist/hosts/hardhat2/host");
const { findInstances, registrationsOf } = require("../../dist/engine/instances");
const { CachedState } = require("../../dist/chain/overlay");

const ROUNDS = 40;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function ratioFor(options) {
  const token = await hre.ethers.deployContract("Token");
  const connection = await Host.of(hre.config).context.connect();
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) {
    await hre.credible.clear();
    const [first, second] = [
      await hre.ethers.deployContract("Vault", [token]),
      await hre.ethers.deployContract("Vault", [token]),
    ];
    const registering = await timed(() => hre.credible.register({ ...options, adopter: first }));
    await hre.credible.register({ ...options, every: "Vault" });

    const { every } = await connection.assertionSet();
    const executionEnv = await connection.executionEnv();
    // The transaction that shows an instance has read its account already.
    const state = new CachedState(executionEnv.state);
    const address = second.target.toLowerCase();
    await state.account(address);
    const adding = await timed(async () => {
      const found = await findInstances([address], every, new Map(), { ...executionEnv, state });
      if ((await registrationsOf(found)).length !== 1) throw new Error("No instance was found");
    });
    ratios.push(adding / registering);
  }
  return ratios.slice(ROUNDS / 4).sort((a, b) => a - b)[(3 * ROUNDS) / 8];
}

async function main() {
  const shared = await ratioFor({ assertion: "AssetsNeverFall" });
  const own = await ratioFor({ assertion: "BuiltForVault", args: ["$adopter"] });
  console.log(JSON.stringify({ shared, own }));
}

main();
