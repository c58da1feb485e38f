module.exports = async ({ ethers, credible }, assertion = "VaultProtection") => {
  const [founder, ...senders] = (await ethers.getSigners()).slice(0, 4);
  const token = await ethers.deployContract("Token");
  const vault = await ethers.deployContract("Vault", [token]);
  for (const user of [founder, ...senders]) {
    await token.mint(user, ethers.parseEther("1000000"));
    await token.connect(user).approve(vault, ethers.MaxUint256);
  }
  await vault.deposit(ethers.parseEther("1000"), founder);
  await credible.register({ adopter: vault, assertion, args: [vault.target, token.target] });
  return { targets: { vault, token }, senders };
};
