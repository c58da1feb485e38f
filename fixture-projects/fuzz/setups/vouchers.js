module.exports = async ({ ethers, credible }) => {
  const [issuer, alice, bob] = await ethers.getSigners();
  const vouchers = await ethers.deployContract("Vouchers");
  await credible.register({
    adopter: vouchers,
    label: "Capped",
    check: async ({ post, tx }) => (await post.read(vouchers, "paid", tx.from)) <= 1000n,
  });
  const redeem = {
    async args({ from, args: [amount], timestamp }) {
      const deadline = timestamp + 60n;
      const digest = await vouchers.digest(from, amount, deadline);
      const { v, r, s } = ethers.Signature.from(await issuer.signMessage(ethers.getBytes(digest)));
      return [amount, deadline, v, r, s];
    },
  };
  return { targets: { vouchers }, senders: { alice, bob }, hints: { redeem } };
};
