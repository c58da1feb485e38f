import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { run } from "../support/hardhat";

const ADDRESS = `0x${"11".repeat(20)}`;

const FILES = {
  "assertions/credible.toml": `environment = "production"
[contracts.vault]
address = "${ADDRESS}"
name = "Vault"
assertions = [{ file = "assertions/src/ExampleVaultAssertion.a.sol" }]
`,
  "pay.yaml": `from: "${ADDRESS}"\nsteps: [send: { to: "${ADDRESS}", value: 1 }]\n`,
  "setup.mjs": `export default async (hre) => {
  const { ethers, credible } = hre.network.create ? await hre.network.create() : hre;
  const adopter = await ethers.deployContract("ExampleVault");
  await credible.register({ adopter, label: "Empty", property: "vars: ExampleVault v inv: balance(v) = 0" });
};
`,
};

/** Runs the tasks that need further files and packages of the plugin, in a project with its example. */
export async function useEachTask(hardhat: string, project: string, env = {}) {
  for (const [file, text] of Object.entries(FILES))
    fs.writeFileSync(path.join(project, file), text);
  const expected = {
    "credible verify": /1 assertion verified/,
    "credible query unchecked-write": /ExampleVault/,
    "credible fuzz setup.mjs --seed 1": /Empty\.inv/,
    [`credible live --adopter ${ADDRESS}`]: /starts empty[^]*no State Oracle on chain 31337/,
    "batch hash pay.yaml --nonce 0 --safe-version 1.4.1 --chain-id 1": /safeTxHash/,
  };
  for (const [command, text] of Object.entries(expected))
    expect((await run(hardhat, command.split(" "), project, env)).output, command).to.match(text);
}
