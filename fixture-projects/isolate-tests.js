const { rpc } = require("./host");

/** Undoes each test of the surrounding suite, its registrations included. */
function isolateTests() {
  let snapshot;
  beforeEach(async () => {
    snapshot = await rpc("evm_snapshot");
  });
  afterEach(() => rpc("evm_revert", snapshot));
}

module.exports = { isolateTests };
