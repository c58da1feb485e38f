// `require` cannot load a module that awaits at its top level.
const { parseEther } = await import("ethers");

export default async function ({ ethers, credible }) {
  const [saver, ...others] = await ethers.getSigners();
  const treasury = await ethers.deployContract("Treasury");
  await treasury.connect(saver).deposit({ value: parseEther("100") });
  await credible.register({ adopter: treasury, assertion: "Solvent" });
  return { targets: [treasury], senders: others.slice(0, 3) };
}
