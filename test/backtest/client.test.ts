import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

import { Client, type Pacing } from "../../src/backtest/node/client";
import { httpTransport } from "../../src/backtest/node/http";
import { type Faults, type Proxy, replyWith, rpcError, withProxy } from "../support/proxy";

const PACING = { concurrency: 8, retries: 10 };

/** Asks for each number below `count` at once, from a node that echoes them. */
async function ask(client: Client, count: number, method = "eth_getBalance") {
  const numbers = [...Array(count).keys()];
  const answers = numbers.map((number) => client.request({ method, params: [number] }));
  assert.deepEqual(await Promise.all(answers), numbers);
}

function withClient(
  request: Faults["request"],
  { timeout = 600, ...pacing }: Partial<Pacing> & { timeout?: number },
  work: (client: Client, proxy: Proxy) => Promise<void>,
) {
  return withProxy("", { request, call: ({ params }) => ({ result: params[0] }) }, (proxy) =>
    work(new Client(httpTransport(proxy.url, timeout), { ...PACING, ...pacing }), proxy),
  );
}

describe("the backtest's client", () => {
  it("sends nothing until the time that Retry-After names", async () => {
    const times: number[] = [];
    const request: Faults["request"] = (_, response) =>
      times.push(performance.now()) === 1 && replyWith(response, 429, "", { "retry-after": "1" });
    await withClient(request, {}, (client) => ask(client, 1));
    assert.ok(times[1] - times[0] >= 990);
  });

  it("asks again when an answer does not come in time", async () => {
    let requests = 0;
    await withClient(
      () => ++requests === 1,
      { timeout: 0.2, retries: 100 },
      (client) => ask(client, 1),
    );
    assert.ok(requests >= 2);
  });

  it("halves its batches until the provider accepts them", async () => {
    const refusal = JSON.stringify(rpcError(-32600, "The batch is too large"));
    let sizes: number[] = [];
    const request: Faults["request"] = (calls, response) =>
      sizes.push(calls.length) && calls.length > 5 && replyWith(response, 400, refusal);
    await withClient(request, {}, async (client) => {
      for (const largest of [20, 10, 5, 5]) {
        sizes = [];
        await ask(client, 20);
        assert.equal(Math.max(...sizes), largest);
      }
    });
  });

  it("halves its batches when the cap comes as HTTP 500 with code 31 in each element", async () => {
    let largest = 0;
    const request: Faults["request"] = (calls, response) => {
      largest = Math.max(largest, calls.length);
      const replies = calls.map(({ id }) => ({ id, ...rpcError(31, "Not on the free tier") }));
      return calls.length > 10 && replyWith(response, 500, JSON.stringify(replies));
    };
    await withClient(request, { retries: 0 }, async (client) => {
      await ask(client, 20);
      largest = 0;
      await ask(client, 20);
    });
    assert.equal(largest, 10);
  });

  for (const [code, message, attempts, advice] of [
    [-32007, "25/second request limit reached", 5, /Lower --rate/],
    [-32012, "credits limited to 6000/sec", 5, /Lower --rate/],
    [-32000, "header not found", 5, /Try again later/],
    [-32099, "Something new", 4, /Something new\.$/],
    [4444, "pruned history unavailable", 1, /needs an archive node/],
    [-32000, "historical state 0x12 is not available", 1, /needs an archive node/],
    [-32015, "VM execution error", 1, /VM execution error\.$/],
  ] as const) {
    it(`gives "${message}" ${attempts} of at most 5 attempts, and the advice that fits`, async () => {
      const body = JSON.stringify(rpcError(code, message));
      const request: Faults["request"] = (_, response) => replyWith(response, 200, body);
      await withClient(request, { retries: 4 }, async (client, { calls }) => {
        client.wait = async () => {};
        await assert.rejects(ask(client, 1), advice);
        assert.equal(calls.length, attempts);
      });
    });
  }

  it("has as many requests in flight as it is given, and no more", async () => {
    const held: (() => void)[] = [];
    let most = 0;
    async function request() {
      await new Promise<void>((release) => {
        most = Math.max(most, held.push(release));
        // The wait only gives a third request the time to show.
        if (held.length === 2) void sleep(20).then(() => held.splice(0).forEach((it) => it()));
      });
    }
    await withClient(request, { concurrency: 2 }, (client) => ask(client, 6, "eth_getLogs"));
    assert.equal(most, 2);
  });

  it("keeps to its rate, counting each call of a batch", async () => {
    const start = performance.now();
    await withClient(undefined, { rate: 40 }, (client) => ask(client, 21));
    assert.ok(performance.now() - start >= 20 * 25 - 10);
  });

  it("says at once when nothing listens", async () => {
    // The near end of an open connection: nothing listens on its port, and nothing else can take it.
    await withProxy("", {}, async ({ url }) => {
      const port = Number(new URL(url).port);
      const socket = net.connect({ host: "127.0.0.1", port, localAddress: "127.0.0.1" });
      await once(socket, "connect");
      const client = new Client(httpTransport(`http://127.0.0.1:${socket.localPort}`, 600), PACING);
      await assert
        .rejects(ask(client, 1), /eth_getBalance: the connection failed \(ECONNREFUSED\)/)
        .finally(() => socket.destroy());
    });
  });
});
