/** For `credible fuzz`, with the default senders. */
export default async function (hre) {
  const { ethers, credible } = await hre.network.create();
  const bank = await ethers.deployContract("Bank");
  await bank.deposit({ value: ethers.parseEther("100") });
  const check = ({ post }) => post.read(bank, "isSolvent");
  await credible.register({ adopter: bank, label: "Solvent", check });
  return { targets: { bank } };
}
