import { ZeroAddress } from "ethers";

import { readAddress, readInteger } from "../input/values";
import * as library from "../abi/multi-send";
import { ENVELOPE, readEnvelope, writeEnvelope } from "./envelope";
import type { Format } from "./format";

/** With any gas or refund set, a failed batch spends its nonce in a transaction that succeeds. */
const NO_REFUND = {
  safeTxGas: "0",
  baseGas: "0",
  gasPrice: "0",
  gasToken: ZeroAddress,
  refundReceiver: ZeroAddress,
};

/** The arguments of a Safe's `execTransaction`, without the signatures. */
export const multisend: Format = {
  title: "Safe MultiSend transaction",
  markers: ["operation"],
  read({ file, root }) {
    root.allow([...ENVELOPE, "to", "value", "data", "operation", ...Object.keys(NO_REFUND)]);
    const operation = root.require("operation");
    if (readInteger(operation) !== 1n) {
      operation.fail(
        "this must be 1: without a delegatecall, the calls do not come from the Safe.",
      );
    }
    for (const key of ["value", ...Object.keys(NO_REFUND)]) {
      const field = root.get(key);
      if (field && readInteger(field) !== 0n) {
        field.fail(
          "this must be 0, so that the batch alone decides what is paid and what reverts.",
        );
      }
    }
    const data = root.require("data");
    const calls = library
      .readMultiSend(data)
      .map((call, index) => ({ ...call, origin: `${data.origin}, entry ${index + 1}` }));
    const to = root.require("to");
    const multiSend = readAddress(to);
    const warnings = library.cautionAboutLibrary(multiSend, to.origin);
    const facts = { Delegatecall: multiSend };
    return { source: file, ...readEnvelope("multisend", root, calls), multiSend, facts, warnings };
  },
  writer: {
    options: ["multiSend"],
    keeps: ["multiSend"],
    async write(batch, destination) {
      const codeAt = (address: string): Promise<string> => destination.codeAt(address);
      const to = await library.requireLibrary(destination.chainId, codeAt, batch.multiSend);
      const call = { to, value: "0", data: library.encodeMultiSend(batch.steps), operation: 1 };
      return { ...writeEnvelope("multisend", batch, destination), ...call, ...NO_REFUND };
    },
  },
};
