module.exports = async ({ ethers, credible }, assertion = "VaultProtection") => {
  const senders = (await ethers.getSigners()).slice(1, 4);
  const token = await ethers.deployContract("Token");
  const vault = await ethers.deployContract("Vault", [token]);
  for (const user of senders) {
    await token.mint(user, ethers.parseEther("1000000"));
    await token.connect(user).approve(vault, ethers.MaxUint256);
  }
  await credible.register({ adopter: vault, assertion, args: [vault.target, token.target] });
  return { targets: { vault, token }, senders };
};
