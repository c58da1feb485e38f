/** A set-up in which only the named functions of Puzzles are called. */
function puzzles(hintsFor, registration = { assertion: "Untripped" }) {
  return async ({ ethers, credible }) => {
    const contract = await ethers.deployContract("Puzzles");
    await contract.waitForDeployment();
    const [, alice, bob] = await ethers.getSigners();
    const options = typeof registration === "function" ? registration(contract) : registration;
    await credible.register({ adopter: contract, ...options });
    const names = ["receive", "guess", "fill", "book", "tick", "confirm", "spin"];
    const hints = {
      ...Object.fromEntries(names.map((name) => [name, { weight: 0 }])),
      ...(typeof hintsFor === "function" ? hintsFor(contract) : hintsFor),
    };
    return { targets: { puzzles: contract }, senders: { alice, bob }, hints };
  };
}

module.exports = { puzzles };
