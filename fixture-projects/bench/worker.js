// One side of a comparison, in a process of its own. It times as many sends as each message asks for.
const assert = require("node:assert/strict");

const { credible } = require("../host");
const workloads = require("./workloads");

async function main() {
  const guarded = Boolean(process.env.GUARDED);
  const guard = async (options) => guarded && credible.register(options);
  const { prepare, send, runs } = await workloads[process.env.WORKLOAD](guard);

  process.on("message", async (count) => {
    let milliseconds = 0;
    for (let done = 0; done < count; done++) {
      await prepare?.();
      const start = performance.now();
      await send();
      milliseconds += performance.now() - start;
    }
    if (guarded) {
      const verdict = await credible.lastVerdict();
      assert.deepEqual([verdict.status, verdict.runs.length], [runs ? "passed" : "skipped", runs]);
    }
    globalThis.gc?.();
    process.send({ milliseconds, heap: process.memoryUsage().heapUsed });
  });
  process.on("disconnect", () => process.exit());
  process.send({});
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
