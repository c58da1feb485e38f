import { network } from "hardhat";

import "../../../record-results.js";

/** A new connection, with a counter that may not pass 100. */
export async function guardedCounter(parameters) {
  const connection = await network.create(parameters);
  const { ethers, credible, provider } = connection;
  const counter = await ethers.deployContract("Counter");
  // anvil answers a send before it has mined it.
  await counter.waitForDeployment();
  await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
  const rpc = (method, ...params) => provider.request({ method, params });
  return { connection, ethers, credible, counter, rpc };
}

/** The error that a promise rejects with. */
export function rejection(promise) {
  return promise.then(
    () => Promise.reject(new Error("Expected a rejection")),
    (error) => error,
  );
}
