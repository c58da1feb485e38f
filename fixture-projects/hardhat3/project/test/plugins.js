import { expect } from "chai";
import hre from "hardhat";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";

import { rejection } from "./support.js";

/** Funds the sender of each transaction from inside its hook. */
const faucet = {
  id: "faucet",
  hookHandlers: {
    network: async () => ({
      default: async () => ({
        async onRequest(context, connection, request, next) {
          if (request.method === "eth_sendTransaction") {
            const params = [request.params[0].from, `0x${"f".repeat(20)}`];
            await connection.provider.request({ method: "hardhat_setBalance", params });
          }
          return next(context, connection, { ...request, params: [...request.params] });
        },
      }),
    }),
  },
};

async function connect(plugins) {
  const { userConfig, config } = hre;
  const other = await createHardhatRuntimeEnvironment(
    { ...userConfig, plugins },
    {},
    config.paths.root,
  );
  return other.network.create();
}

describe("beside a plugin that changes the chain from inside a request", () => {
  it("judges every send when that plugin is listed later", async () => {
    const { ethers, credible } = await connect([...hre.userConfig.plugins, faucet]);
    const counter = await ethers.deployContract("Counter");
    await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
    await counter.set(100);
    await expect(counter.set(101)).to.be.revertedWith("Too high");
  });

  it("says how to order them when it is listed earlier", async () => {
    const { ethers } = await connect([faucet, ...hre.userConfig.plugins]);
    const error = await rejection(ethers.deployContract("Counter"));
    expect(error.message).to.include("list hardhat-credible before faucet");
  });
});
