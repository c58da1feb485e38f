// The least set-up: the adopter is the target, and the first three signers are the senders.
module.exports = async ({ ethers, credible }) => {
  await credible.register({
    adopter: await ethers.deployContract("Locks"),
    assertion: "NothingFound",
  });
};
