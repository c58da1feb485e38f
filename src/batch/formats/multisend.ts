import { ZeroAddress } from "ethers";

import { CredibleError } from "../../errors";
import { dispatches } from "../abi/calldata";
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
    const warnings = library.SAFE_LIBRARIES.includes(multiSend)
      ? []
      : [
          `${to.origin}: ${multiSend} is not one of Safe's MultiSend libraries. It gets full ` +
            "control of the Safe, and need not run these steps. Verify its code.",
        ];
    const facts = { Delegatecall: multiSend };
    return { source: file, ...readEnvelope("multisend", root, calls), multiSend, facts, warnings };
  },
  writer: {
    options: ["multiSend"],
    async write(batch, destination) {
      const codeAt = (address: string): Promise<string> => destination.codeAt(address);
      const to = batch.multiSend ?? (await library.findCallOnlyLibrary(codeAt));
      if (to === undefined || !dispatches(await codeAt(to), library.MULTI_SEND.selector)) {
        throw new CredibleError(
          `Chain ${destination.chainId} has no MultiSendCallOnly at ${to ?? "Safe's addresses"}. ` +
            "A delegatecall to it would succeed and do nothing. Give its address with --multi-send.",
        );
      }
      const call = { to, value: "0", data: library.encodeMultiSend(batch.steps), operation: 1 };
      return { ...writeEnvelope("multisend", batch, destination), ...call, ...NO_REFUND };
    },
  },
};
