import { toQuantity } from "ethers";

import type { Field } from "../input/field";
import { readAddress, readBool, readHex, readInteger } from "../input/values";
import { stepsIn } from "../steps/read-steps";
import type { Format } from "./format";
import { toSteps } from "./labels";

const VERSION = "2.0.0";

/** The one parameter of `wallet_sendCalls`. It is also read inside a list, or a whole request. */
export const eip5792: Format = {
  title: "wallet_sendCalls request",
  markers: ["calls", "params"],
  read({ file, root }) {
    const request = unwrap(root);
    request.allow(["version", "id", "from", "chainId", "atomicRequired", "calls", "capabilities"]);
    const atomic = request.get("atomicRequired");
    if (!atomic || !readBool(atomic) || request.require("version").text() !== VERSION) {
      (atomic ?? request).fail(
        `this needs version "${VERSION}" and "atomicRequired": true. Otherwise a wallet may send ` +
          "the calls one by one, and a failed check undoes nothing.",
      );
    }
    const items = stepsIn(request.require("calls"));
    const calls = items.map((call) => {
      call.allow(["to", "data", "value", "capabilities"]);
      const [value, data] = [call.get("value"), call.get("data")];
      return {
        origin: call.origin,
        to: readAddress(call.require("to")),
        value: value ? readInteger(value) : 0n,
        data: data ? readHex(data) : "0x",
        capabilities: call.get("capabilities"),
      };
    });
    const from = request.get("from");
    return {
      source: file,
      from: from && readAddress(from),
      chainId: readInteger(request.require("chainId")),
      steps: toSteps(calls),
      walletRequest: { id: request.get("id"), capabilities: request.get("capabilities") },
      warnings: [request, ...items]
        .flatMap((field) => field.get("capabilities") ?? [])
        .map(({ origin }) => `${origin}: capabilities are not shown or simulated.`),
    };
  },
  writer: {
    options: [],
    keeps: ["walletRequest"],
    write: async ({ from, steps, walletRequest }, { chainId }) => ({
      version: VERSION,
      id: walletRequest?.id?.toJson(),
      from,
      chainId: toQuantity(chainId),
      atomicRequired: true,
      calls: steps.map(({ to, value, data, capabilities }) => ({
        ...{ to, value: toQuantity(value), data },
        capabilities: capabilities?.toJson(),
      })),
      capabilities: walletRequest?.capabilities?.toJson(),
    }),
  },
};

function unwrap(root: Field): Field {
  const params = root.get("params");
  if (!params && root.content.kind !== "list") return root;
  if (params) {
    const method = root.allow(["jsonrpc", "id", "method", "params"]).require("method");
    if (method.text() !== "wallet_sendCalls") method.fail("expected wallet_sendCalls.");
  }
  const [only, second] = (params ?? root).list();
  return only && !second ? only : (params ?? root).fail("expected a list of one request.");
}
