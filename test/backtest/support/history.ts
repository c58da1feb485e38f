import { Contract, MaxUint256, parseEther, toBeHex, Wallet } from "ethers";

import type { BacktestResult } from "../../../src/backtest/types";
import type { RegisterOptions } from "../../../src/project/options";
import { call, type Chain, type Step } from "./chain";

const { deployAaveV3 } = require("../../../fixture-projects/aave-v3");
const FACTORY = require("@uniswap/v2-core/build/UniswapV2Factory.json");
const PAIR = require("@uniswap/v2-core/build/UniswapV2Pair.json");

export const tokens = (amount: number) => parseEther(String(amount));

export interface Expected {
  hash: string;
  blockNumber: number;
  index: number;
  result: BacktestResult;
  reason?: string;
}

/** A step, with what the backtest must say of it. Without a result it involves no adopter. */
type ExpectedStep = [step: Step, result?: BacktestResult, reason?: string];

/** An OpenZeppelin vault with 1,000 tokens, a Uniswap v2 pair with 1,000 of each, and a router. */
export async function deployMarket(chain: Chain) {
  const [admin] = chain.accounts;
  const token = await chain.deploy("Token");
  const other = await chain.deploy("Token");
  const vault = await chain.deploy("Vault", token);
  const dial = await chain.deploy("Dial");
  const router = await chain.deploy("Router");
  const factory = await chain.deploy(FACTORY, admin);
  await factory.createPair(token, other);
  const pair = new Contract(await factory.getPair(token, other), PAIR.abi, chain.admin);
  await chain.mine([
    call(admin, token, "mint", pair.target, tokens(1000)),
    call(admin, other, "mint", pair.target, tokens(1000)),
    call(admin, pair, "mint", admin),
    ...chain.accounts.flatMap((account) => [
      call(account, token, "mint", account, tokens(10_000)),
      call(account, token, "approve", vault.target, MaxUint256),
    ]),
    call(admin, vault, "deposit", tokens(1000), admin),
    call(admin, dial, "set", MaxUint256),
  ]);

  const through = (from: string, ...steps: Step[]) =>
    call(
      from,
      router,
      "run",
      ...(["to", "data"] as const).map((key) => steps.map((it) => it[key])),
    );
  const swap = (from: string) =>
    through(
      from,
      call(from, token, "mint", pair.target, tokens(1)),
      call(from, other, "mint", pair.target, tokens(1)),
      call(from, pair, "swap", tokens(0.5), 0, from, "0x"),
    );
  return { token, vault, dial, router, pair, through, swap };
}

async function delegation(chain: Chain, delegate: Contract, step: Step): Promise<Step> {
  const wallet = new Wallet(toBeHex(7, 32), chain.provider);
  await chain.rpc("hardhat_setBalance", wallet.address, "0xde0b6b3a7640000");
  const authorization = await wallet.authorize({ address: delegate.target, nonce: 1 });
  const request = { type: 4, to: wallet.address, data: step.data, gasLimit: 600_000 };
  const full = await wallet.populateTransaction({ ...request, authorizationList: [authorization] });
  return { from: wallet.address, fields: { raw: await wallet.signTransaction(full) } };
}

/** Six blocks on a vault, a Uniswap pair and an Aave pool, with every kind of result but errors. An empty one follows. */
export async function writeHistory(chain: Chain) {
  const listing = { USDC: { decimals: 6, price: "1" } };
  const { pool, reserves } = await deployAaveV3(chain.admin, listing);
  const { token: usdc, units } = reserves.USDC;
  const bomb = await chain.deploy("Bomb");
  const market = await deployMarket(chain);
  const { token, vault, dial, router, pair, through, swap } = market;
  const [, alice, bob, thief] = chain.accounts;

  const expected: Expected[] = [];
  const fromBlock = (await chain.head()) + 1;
  async function block(secondsLater: number, ...steps: ExpectedStep[]) {
    const hashes = await chain.mine(
      steps.map(([step]) => step),
      secondsLater,
    );
    const blockNumber = await chain.head();
    steps.forEach(([, result, reason], index) => {
      if (result) expected.push({ hash: hashes[index], blockNumber, index, result, reason });
    });
  }
  const deposit = (from: string) => call(from, vault, "deposit", tokens(1), from);
  const seize = (amount: number) => call(thief, token, "seize", vault.target, tokens(amount));
  const borrow = (amount: number) =>
    call(bob, pool, "borrow", usdc.target, units(amount), 2, 0, bob);
  const overdraw = call(thief, vault, "withdraw", tokens(5000), thief, thief);

  await block(
    1000,
    [deposit(alice), "success"],
    [call(bob, token, "transfer", alice, 5)],
    [swap(bob), "success"],
    [{ ...call(alice, pair, "sync"), fields: { gasPrice: "0x77359400" } }, "skipped"],
    [call(bob, usdc, "mint(address,uint256)", bob, units(1000))],
    [call(bob, usdc, "approve", pool.target, MaxUint256)],
  );
  // Only the assertion reads the dial, and both deposits see what this very block made of it.
  await block(
    1000,
    [call(thief, dial, "set", 0)],
    [deposit(alice), "assertionFailed", "Over the cap"],
    [call(thief, dial, "set", MaxUint256)],
    [deposit(bob), "success"],
    [await delegation(chain, router, swap(alice)), "success"],
  );
  // Twice 6% within the breaker's 100 seconds, and the vault is never called.
  await block(
    1000,
    [seize(60), "skipped"],
    [overdraw, "replayFailure"],
    [call(thief, router, "attempt", vault.target, overdraw.data), "skipped"],
    [call(bob, pool, "supply", usdc.target, units(1000), bob, 0), "skipped"],
    [borrow(100), "success"],
  );
  await block(
    60,
    [seize(60), "assertionFailed", "Too much has left"],
    [borrow(600), "assertionFailed", "The health factor is under 1.5"],
  );
  await block(
    101,
    [seize(1), "skipped"],
    [
      through(thief, call(thief, vault, "sweep", tokens(5))),
      "assertionFailed",
      "The share price fell",
    ],
    [call(alice, router, "witness", vault.target), "skipped"],
  );
  // A development node changes state between blocks.
  await chain.rpc("hardhat_setStorageAt", dial.target, "0x0", toBeHex(1, 32));
  await block(
    1000,
    [deposit(alice), "assertionFailed", "Over the cap"],
    [{ ...call(thief, bomb, "explode", vault.target), value: 1n }, "assertionFailed", "Holds ETH"],
  );
  await block(1000);
  await dial.set(MaxUint256);

  const assertions: RegisterOptions[] = [
    { adopter: vault, assertion: "VaultAssertion", args: [dial] },
    { adopter: vault, assertion: "Breaker", args: [token] },
    { adopter: pair, assertion: "PairAssertion" },
    {
      adopter: pool,
      label: "Health",
      timeout: 600_000,
      triggers: [{ type: "fnCall", fn: "borrow" }],
      async check({ post, tx }) {
        const { healthFactor } = await post.read(pool, "getUserAccountData", tx.from);
        if (healthFactor < tokens(1.5)) throw new Error("The health factor is under 1.5");
      },
    },
  ];
  const range = { fromBlock, toBlock: fromBlock + 5 };
  return { ...market, chain, url: chain.url, range, assertions, expected, deposit };
}

export type History = Awaited<ReturnType<typeof writeHistory>>;
