// Sends random calls to deployed contracts, apart from the network, and shows each trace to the oracle.
const fc = require("fast-check");
const hre = require("hardhat");

const { loadContracts } = require("../../../dist/analysis/load");
const { toBytes } = require("../../../dist/chain/hex");
const { CachedState, Overlay } = require("../../../dist/chain/overlay");
const { freeTransaction } = require("../../../dist/chain/transaction");
const { execute } = require("../../../dist/engine/trace/execute");
const { Host } = require("../../../dist/hosts/hardhat2/host");
const { catalogOf } = require("../../../dist/report/catalog");
const { Oracle } = require("./oracle");

const { context } = Host.of(hre.config);
const SEED = Number(process.env.QUERY_PROOF_SEED ?? 1);
const CALLS_IN_SEQUENCE = 300;

let loaded;

/** Gives a function that picks one of some items, by the seed. */
function picker() {
  const numbers = fc.sample(
    fc.noBias(fc.infiniteStream(fc.noBias(fc.nat()), { noHistory: true })),
    { seed: SEED, numRuns: 1 },
  )[0];
  return (items) => items[numbers.next().value % items.length];
}

function randomArgument(type, pick, addresses) {
  const random = (inner) => randomArgument(inner, pick, addresses);
  if (type.isArray())
    return Array.from(
      { length: type.arrayLength < 0 ? pick([0, 1, 1, 2]) : type.arrayLength },
      () => random(type.arrayChildren),
    );
  if (type.isTuple()) return type.components.map(random);
  if (type.type === "address") return pick(addresses);
  if (type.type === "bool") return pick([true, false]);
  if (type.type === "string") return pick(["", "short", "long ".repeat(10)]);
  if (type.type === "bytes") return pick(["0x", "0x12345678"]);
  if (type.type.startsWith("bytes"))
    return hre.ethers.toBeHex(pick([0, 0, 1]), Number(type.type.slice(5)));
  const bits = Number(/\d+/.exec(type.type)[0]) - Number(type.type.startsWith("int"));
  return BigInt.asUintN(
    bits,
    pick([0n, 1n, 1n, 2n, 2n, 3n, 100n, 10n ** 6n, 10n ** 9n, 10n ** 18n, -1n]),
  );
}

/**
 * Calls each of `targets` at random. Half of the time, the hint with the function's name gives
 * `{ from, args }` instead, for what chance would not find. `measured` names the contracts to report on.
 */
async function fuzz({ targets, measured, calls, senders, addresses = [], hints = {} }) {
  const { project } = context;
  const { contracts } = await (loaded ??= loadContracts(project, await project.artifactNames()));
  const named = (name) => contracts.find(({ definition }) => definition.name === name);
  const catalog = await catalogOf(project);
  const env = await (await context.connect()).executionEnv();
  const base = new CachedState(env.state);
  let state, block;
  const oracle = new Oracle(async (address) => {
    const known = catalog.identify((await state.account(address)).code);
    return (
      known &&
      contracts.find(({ file, definition }) => `${file}:${definition.name}` === known.fullName)
    );
  });

  const pick = picker();
  const known = [...senders, ...addresses];
  const functions = targets.flatMap((target) =>
    target.interface.fragments
      .filter(({ type, constant }) => type === "function" && !constant)
      .map((fragment) => ({ target, fragment })),
  );
  for (let count = 0; count < calls; count++) {
    if (count % CALLS_IN_SEQUENCE === 0) [state, block] = [new Overlay(base), env.block];
    block = {
      ...block,
      number: block.number + 1n,
      timestamp: block.timestamp + pick([12n, 3600n]),
    };
    const { target, fragment } = pick(functions);
    const hint = pick([true, false]) ? hints[fragment.name]?.(pick, fragment) : undefined;
    const from = (hint?.from ?? pick(senders)).toLowerCase();
    const args = hint?.args ?? fragment.inputs.map((input) => randomArgument(input, pick, known));
    const transaction = freeTransaction({
      from,
      to: target.target.toLowerCase(),
      nonce: (await state.account(from)).nonce,
      data: toBytes(target.interface.encodeFunctionData(fragment, args)),
      value: fragment.payable && (await state.account(from)).balance > 0n ? pick([0n, 0n, 1n]) : 0n,
      gasLimit: 5_000_000n,
    });
    const trace = await execute(transaction, { rules: env.rules, block, state });
    await oracle.check(trace);
    state.apply(trace.journal);
  }
  return { transactions: calls, ...oracle.report(measured.map(named)) };
}

/** Prints the result as the last line, for a test or a benchmark to read. */
function main(prove) {
  prove().then(
    (result) => console.log(JSON.stringify(result)),
    (error) => {
      console.error(error);
      process.exitCode = 1;
    },
  );
}

module.exports = { fuzz, main };
