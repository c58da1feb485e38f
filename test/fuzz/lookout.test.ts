import { expect } from "chai";

import { Lookout } from "../../src/fuzz/run/lookout";

function lookoutOn(isLocal: boolean) {
  let beforeUse;
  const lookout = new Lookout({ isLocal, intercept: (given) => (beforeUse = given) } as any);
  return { lookout, read: async () => beforeUse("eth_call", true) };
}

describe("the fuzzer's lookout", () => {
  it("reports a failure to write the state out, even if the reader catches it", async () => {
    const { lookout, read } = lookoutOn(true);
    const outage = new Error("The network is down");
    const view = { call: async () => undefined, show: () => Promise.reject(outage) };
    const outcome = lookout.during(view, () => read().catch(() => "passed"));
    expect(await outcome.catch((error) => error)).to.equal(outage);
  });

  it("writes the state out first for a node, which has other clients", async () => {
    const order: string[] = [];
    const note = (event: string) => async () => void order.push(event);
    await lookoutOn(false).lookout.during({ call: note("call"), show: note("show") }, note("work"));
    expect(order).to.deep.equal(["show", "work"]);
  });
});
