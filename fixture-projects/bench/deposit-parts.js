// Prints as JSON the milliseconds that each part of a deposit took, for each of many deposits.
const { credible } = require("../host");
const { requests } = require("./request-times");
const workloads = require("./workloads");

const WARM_UP = 300;
const MEASURED = 600;

/** From the first start to the last end of requests that overlap. */
function span(group) {
  if (group.length === 0) return 0;
  return Math.max(...group.map(({ end }) => end)) - group[0].start;
}

function partsOf(total) {
  const at = requests.findIndex(({ method }) => method === "eth_sendTransaction");
  const isHooks = ({ method }) => /snapshot|getBlockByNumber|Receipt/.test(method);
  const before = requests.slice(0, at).filter(isHooks);
  const after = requests.slice(at).filter(isHooks);
  const judging = before.length > 0 ? requests[at].start - before[0].start - span(before) : 0;
  const [hook, send] = [span(before) + span(after), span([requests[at]])];
  return { judging, hook, send, rest: total - judging - hook - send };
}

async function main() {
  const guard = async (options) => process.env.GUARDED && credible.register(options);
  const { send } = await workloads.deposit(guard);
  const samples = [];
  for (let sent = 0; sent < WARM_UP + MEASURED; sent++) {
    requests.length = 0;
    const start = performance.now();
    await send();
    samples.push(partsOf(performance.now() - start));
  }
  console.log(JSON.stringify(samples.slice(WARM_UP)));
}

main();
