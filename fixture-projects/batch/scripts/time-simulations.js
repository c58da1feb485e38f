// Prints, as JSON, the milliseconds that `batch simulate` takes in each round, by number of steps.
const { ethers } = require("../../host");
const { batch, file, withAssertions } = require("../test/support");

const SIZES = [50, 500];
const ROUNDS = 9;

/** Half of the steps pay a new account, and half check what it got. */
function payments({ safe, token }, size) {
  const steps = Array.from({ length: size / 2 }, (_, index) => {
    const [to, payee] = [token.target, ethers.dataSlice(ethers.id(`payee ${index}`), 12)];
    return [
      { send: { to, function: "transfer(address,uint256)", args: [payee, 250] } },
      { assert: { to, function: "balanceOf(address) returns (uint256)", args: [payee], gte: 250 } },
    ];
  });
  return file({ from: safe.target, steps: steps.flat() });
}

async function main() {
  const world = await withAssertions();
  const times = Object.fromEntries(SIZES.map((size) => [size, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const size of SIZES) {
      const args = { file: payments(world, size) };
      const start = performance.now();
      const { status, output } = await batch("simulate", args);
      times[size].push(performance.now() - start);
      if (status !== 0) throw new Error(output);
    }
  }
  console.log(JSON.stringify(times));
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
