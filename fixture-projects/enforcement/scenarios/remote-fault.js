// Runs through a proxy that refuses eth_getStorageAt.
const { rpc, expect } = require("../../host");
const { withGuardedCounter, rejection } = require("../test/support");

describe("on a remote network that cannot answer", () => {
  const world = withGuardedCounter();

  it("broadcasts nothing", async () => {
    const block = await rpc("eth_blockNumber");
    expect((await rejection(world.counter.set(1))).message).to.match(
      /could not be judged, so it was not broadcast.*overloaded/,
    );
    expect(await rpc("eth_blockNumber")).to.equal(block);
  });
});
