const { ethers } = require("hardhat");

async function main() {
  const desk = await ethers.deployContract("Desk");
  await desk.claim(1);
  console.log("claimed once");
  await desk.claim(1);
}

main().catch((error) => console.log(error.message));
