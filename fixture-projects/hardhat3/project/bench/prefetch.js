// What judging could gain from prestateTracer: it prints the time of a judged deposit, of the reads
// of state that it makes, and of the one trace that could replace them.
import hre from "hardhat";

const STATE_READS = /^eth_get(StorageAt|Balance|Code|TransactionCount)$/;
const ROUNDS = 600;

const { ethers, credible, provider } = await hre.network.create();
const rpc = (method, ...params) => provider.request({ method, params });
const [user] = await ethers.getSigners();
const token = await ethers.deployContract("Token");
const vault = await ethers.deployContract("Vault", [token]);
await token.approve(vault, ethers.MaxUint256);
await credible.register({ adopter: vault, assertion: "AssetsNeverFall" });
const deposit = { ...(await vault.deposit.populateTransaction(1000, user)), from: user.address };

/** The time during which at least one of the plugin's reads of state is under way. */
const reading = { open: 0, since: 0, total: 0 };
hre.hooks.registerHandlers("network", {
  async onRequest(context, connection, request, next) {
    const own = request.method === "credible_passOn" && request.params[0]();
    if (!own || !STATE_READS.test(own.method)) return next(context, connection, request);
    if (reading.open++ === 0) reading.since = performance.now();
    try {
      return await next(context, connection, request);
    } finally {
      if (--reading.open === 0) reading.total += performance.now() - reading.since;
    }
  },
});

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const samples = { cached: [], uncached: [] };
for (let round = 0; round < ROUNDS; round++) {
  const kind = round % 2 ? "cached" : "uncached";
  // Any change that is not judged empties the cache, as a revert between two tests does.
  if (kind === "uncached") await rpc("evm_mine");
  const tracer = { tracer: "prestateTracer" };
  const trace = await timed(() => rpc("debug_traceCall", deposit, "latest", tracer));
  reading.total = 0;
  const send = await timed(() => vault.deposit(1000, user));
  if (round >= ROUNDS / 3) samples[kind].push({ send, reads: reading.total, trace });
}
console.log(JSON.stringify(samples));
