// Deploys a real Aave v3 market from the compiled artifacts of @aave/core-v3.
const { Contract, ContractFactory, ZeroAddress, id, parseUnits } = require("ethers");

/** The oracle quotes dollars with this many decimals. */
const PRICE_DECIMALS = 8;

/** Terms of every reserve, in basis points. */
const TERMS = { ltv: 8000, liquidationThreshold: 8500, liquidationBonus: 10500 };

const RESERVES = {
  WETH: { decimals: 18, price: "2000" },
  USDC: { decimals: 6, price: "1" },
};

const ray = (fraction) => parseUnits(fraction, 27);

/** The artifact at a path such as "protocol/pool/Pool". */
function publishedArtifact(path) {
  return require(`@aave/core-v3/artifacts/contracts/${path}.sol/${path.split("/").at(-1)}.json`);
}

/** Gives a function that deploys an artifact, and first any library of it that is still missing. */
function linkingDeployer(signer, artifact) {
  const libraries = new Map();
  return async function deploy(path, ...args) {
    const { abi, bytecode, linkReferences } = artifact(path);
    let code = bytecode;
    for (const [file, references] of Object.entries(linkReferences)) {
      const library = file.replace(/^.*contracts\/|\.sol$/g, "");
      if (!libraries.has(library)) libraries.set(library, (await deploy(library)).target);
      const placeholder = `__$${id(`${file}:${Object.keys(references)[0]}`).slice(2, 36)}$__`;
      code = code.replaceAll(placeholder, libraries.get(library).slice(2));
    }
    return (await new ContractFactory(abi, code, signer).deploy(...args)).waitForDeployment();
  };
}

/**
 * Deploys a pool behind its proxy, with `admin` in every role, and lists each of `listing` as
 * collateral that can be borrowed at a variable rate. Anyone may call `token["mint(address,uint256)"]`.
 * Needs a network that mines each transaction at once. `artifact` may give another build of Aave.
 *
 * Returns `{ pool, implementation, configurator, addressesProvider, oracle, reserves }`, where
 * `reserves[symbol]` is `{ token, aToken, debtToken, units(amount), setPrice(dollars) }`.
 */
async function deployAaveV3(admin, listing = RESERVES, artifact = publishedArtifact) {
  const deploy = linkingDeployer(admin, artifact);
  const attach = (path, address) => new Contract(address, artifact(path).abi, admin);
  const owner = await admin.getAddress();

  const addressesProvider = await deploy("protocol/configuration/PoolAddressesProvider", "", owner);
  await addressesProvider.setACLAdmin(owner);
  const roles = await deploy("protocol/configuration/ACLManager", addressesProvider);
  await addressesProvider.setACLManager(roles);
  await roles.addPoolAdmin(owner);
  const oracle = await deploy("mocks/oracle/PriceOracle");
  await addressesProvider.setPriceOracle(oracle);

  const implementation = await deploy("protocol/pool/Pool", addressesProvider);
  await addressesProvider.setPoolImpl(implementation);
  await addressesProvider.setPoolConfiguratorImpl(await deploy("protocol/pool/PoolConfigurator"));
  const pool = attach("protocol/pool/Pool", await addressesProvider.getPool());
  const configurator = attach(
    "protocol/pool/PoolConfigurator",
    await addressesProvider.getPoolConfigurator(),
  );

  // The optimal usage, the base rate and the two slopes of variable debt; then those of stable debt.
  const rates = ["0.8", "0.01", "0.04", "0.75", "0.02", "0.75", "0.02", "0.05", "0.2"].map(ray);
  const shared = {
    aTokenImpl: await deploy("protocol/tokenization/AToken", pool),
    stableDebtTokenImpl: await deploy("protocol/tokenization/StableDebtToken", pool),
    variableDebtTokenImpl: await deploy("protocol/tokenization/VariableDebtToken", pool),
    interestRateStrategyAddress: await deploy(
      "protocol/pool/DefaultReserveInterestRateStrategy",
      addressesProvider,
      ...rates,
    ),
    treasury: owner,
    incentivesController: ZeroAddress,
    params: "0x",
  };

  const reserves = {};
  for (const [symbol, { decimals, price }] of Object.entries(listing)) {
    const token = await deploy("mocks/tokens/MintableERC20", symbol, symbol, decimals);
    const names = ["aToken", "variableDebtToken", "stableDebtToken"].flatMap((kind) => [
      [`${kind}Name`, `${kind} ${symbol}`],
      [`${kind}Symbol`, `${kind}${symbol}`],
    ]);
    await configurator.initReserves([
      {
        ...shared,
        ...Object.fromEntries(names),
        underlyingAsset: token,
        underlyingAssetDecimals: decimals,
      },
    ]);
    await configurator.configureReserveAsCollateral(
      token,
      TERMS.ltv,
      TERMS.liquidationThreshold,
      TERMS.liquidationBonus,
    );
    await configurator.setReserveBorrowing(token, true);

    const data = await pool.getReserveData(token);
    reserves[symbol] = {
      token,
      aToken: attach("protocol/tokenization/AToken", data.aTokenAddress),
      debtToken: attach("protocol/tokenization/VariableDebtToken", data.variableDebtTokenAddress),
      units: (amount) => parseUnits(String(amount), decimals),
      setPrice: (dollars) =>
        oracle.setAssetPrice(token, parseUnits(String(dollars), PRICE_DECIMALS)),
    };
    await reserves[symbol].setPrice(price);
  }
  return { pool, implementation, configurator, addressesProvider, oracle, reserves };
}

module.exports = { deployAaveV3, TERMS };
