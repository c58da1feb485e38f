module.exports = async ({ ethers, credible }) => {
  const tickets = await ethers.deployContract("Tickets");
  await credible.register({
    adopter: tickets,
    label: "ClaimedOnce",
    triggers: [{ type: "fnCall", fn: "claim" }],
    check({ call, history }) {
      if (history.some(({ name, args }) => name === "claim" && args.id === call.args.id))
        throw new Error("Claimed twice");
    },
  });
  return { targets: [tickets], senders: (await ethers.getSigners()).slice(1, 4) };
};
