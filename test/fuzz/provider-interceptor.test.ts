import { expect } from "chai";

import { ProviderInterceptor } from "../../src/fuzz/execution/provider-interceptor";

function interceptorOn(isLocal: boolean) {
  let beforeUse;
  const interceptor = new ProviderInterceptor({
    isLocal,
    intercept: (given) => (beforeUse = given),
  } as any);
  return { interceptor, read: async () => beforeUse("eth_call", true) };
}

describe("the fuzzer's provider interceptor", () => {
  it("reports a failure to write the state out, even if the reader catches it", async () => {
    const { interceptor, read } = interceptorOn(true);
    const outage = new Error("The network is down");
    const view = { call: async () => undefined, show: () => Promise.reject(outage) };
    const outcome = interceptor.during(view, () => read().catch(() => "passed"));
    expect(await outcome.catch((error) => error)).to.equal(outage);
  });

  it("writes the state out first for a node, which has other clients", async () => {
    const order: string[] = [];
    const note = (event: string) => async () => void order.push(event);
    await interceptorOn(false).interceptor.during(
      { call: note("call"), show: note("show") },
      note("work"),
    );
    expect(order).to.deep.equal(["show", "work"]);
  });
});
