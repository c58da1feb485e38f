import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

/** Serves JSON-RPC on a free port for the length of `work`. `reply` gives each whole answer. */
export async function withProxy(
  reply: (body: any) => unknown,
  work: (url: string) => Promise<unknown>,
): Promise<void> {
  const server = http.createServer(async (incoming, outgoing) =>
    outgoing.end(JSON.stringify(await reply(await json(incoming)))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await work(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close();
  }
}
