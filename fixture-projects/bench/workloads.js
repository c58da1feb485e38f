// Each workload sets a chain up and gives `send`, the work to time. `guard` registers an assertion,
// unless the run is without the plugin or with nothing registered.
const { deployAaveV3 } = require("../aave-v3");
const { ethers, rpc } = require("../host");

async function vault(guard) {
  const [user, other] = await ethers.getSigners();
  const token = await ethers.deployContract("Token");
  const vault = await ethers.deployContract("Vault", [token]);
  await token.approve(vault, ethers.MaxUint256);
  await guard({ adopter: vault, assertion: "AssetsNeverFall" });
  return { user, other, token, vault, deposit: (fields = {}) => vault.deposit(1000, user, fields) };
}

const ticks = (count) => async (guard) => {
  const ticker = await ethers.deployContract("Ticker");
  await guard({ adopter: ticker, assertion: "TicksByOne" });
  return { send: () => ticker.tickTimes(count), runs: count };
};

/** The transactions are sent untimed, and `send` mines them. */
const block = (size) => async (guard) => {
  const { deposit } = await vault(guard);
  await rpc("evm_setAutomine", false);
  return {
    async prepare() {
      for (let count = 0; count < size; count++) await deposit({ gasLimit: 200_000 });
    },
    send: () => rpc("evm_mine"),
    runs: 1,
  };
};

module.exports = {
  deposit: async (guard) => ({ send: (await vault(guard)).deposit, runs: 1 }),

  async crowdedDeposit(guard) {
    const { vault: adopter, deposit } = await vault(guard);
    for (let selector = 1; selector <= 100; selector++) {
      await guard({ adopter, assertion: "WatchesSelector", args: [ethers.toBeHex(selector, 4)] });
    }
    return { send: deposit, runs: 1 };
  },

  async etherTransfer(guard) {
    const { user, other } = await vault(guard);
    return { send: () => user.sendTransaction({ to: other, value: 1 }), runs: 0 };
  },

  async tokenTransfer(guard) {
    const { token, other } = await vault(guard);
    return { send: () => token.transfer(other, 1), runs: 0 };
  },

  async aaveBorrow(guard) {
    const [user] = await ethers.getSigners();
    const { pool, reserves } = await deployAaveV3(user);
    for (const { token, units } of Object.values(reserves)) {
      await token["mint(address,uint256)"](user, units(1_000_000));
      await token.approve(pool, ethers.MaxUint256);
      await pool.supply(token, units(1_000_000), user, 0);
    }
    await guard({
      adopter: pool,
      assertion: "AaveV3OperationSafetyAssertion",
      args: [pool],
      gasLimit: 1_000_000,
    });
    const { token, units } = reserves.USDC;
    // The proxy's call and its delegatecall each start a run.
    return { send: () => pool.borrow(token, units(1), 2, 0, user), runs: 2 };
  },

  ticks100: ticks(100),
  ticks1000: ticks(1000),
  block20: block(20),
  block200: block(200),
};
