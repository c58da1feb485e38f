import assert from "node:assert/strict";

import { AbiCoder, id, Interface } from "ethers";

import { readBatch } from "../../src/batch/formats";
import { exportBatch, writerOf } from "../../src/batch/formats/export";

const A = `0x${"11".repeat(20)}`;
const LEAST_DELAY = AbiCoder.defaultAbiCoder().encode(["uint256"], [60]);

const network: any = {
  chainId: 1n,
  connection: { provider: { request: async () => LEAST_DELAY } },
};
const read = (file: object) => readBatch(JSON.stringify(file), "f").batch;

async function exported(file: object, format: string, options = {}) {
  const { text, warnings } = await exportBatch(read(file), network, writerOf(format), options);
  return { file: JSON.parse(text), warnings: warnings.join() };
}

describe("a file that is exported again", () => {
  const schedule = { predecessor: id("before"), salt: id("salt"), delay: "604800" };
  const timelock = { from: A, targets: [A], values: ["1"], payloads: ["0x"], ...schedule };
  const request = {
    ...{ version: "2.0.0", id: "0x01", from: A, chainId: "0x1", atomicRequired: true },
    calls: [
      { to: A, value: "0x1", data: "0x", capabilities: { gas: { limit: 5, optional: true } } },
    ],
    capabilities: { paymasterService: { url: "https://example.org", context: [null, "1"] } },
  };
  const safe = {
    ...{ version: "1.0", chainId: "1", createdAt: 1700000000000, ticket: { number: 7 } },
    meta: { name: "Pay", description: "Why", createdFromSafeAddress: A, reviewer: "finance" },
    transactions: [{ to: A, value: "1", data: null, memo: "rent" }],
  };

  it("keeps a timelock's delay, salt and predecessor, unless an option replaces one", async () => {
    const { file } = await exported(timelock, "timelock");
    assert.deepEqual(file, { ...file, ...timelock });
    assert.deepEqual((await exported(file, "timelock")).file, file);
    const sooner = (await exported(file, "timelock", { delay: 100 })).file;
    assert.deepEqual(sooner, { ...sooner, ...timelock, delay: "100" });
  });

  it("is refused if its delay has fallen below the timelock's least", async () => {
    await assert.rejects(exported({ ...timelock, delay: "59" }, "timelock"), /at least 60/);
  });

  it("keeps a wallet request's id and capabilities", async () => {
    assert.deepEqual((await exported(request, "eip5792")).file, request);
  });

  it("keeps every key of a Safe file", async () => {
    const { file } = await exported(safe, "safe");
    assert.deepEqual(file, { ...safe, meta: { ...file.meta, ...safe.meta } });
    assert.doesNotMatch(read(file).warnings.join(), /checksum/);
  });

  it("gets a method in a Safe file for raw calldata of a common function", async () => {
    const data = new Interface(["function approve(address,uint256)"]).encodeFunctionData(
      "approve",
      [A, 5],
    );
    const [entry] = (await exported({ ...timelock, payloads: [data] }, "safe")).file.transactions;
    assert.deepEqual(
      [entry.data, entry.contractMethod.name, entry.contractInputsValues],
      [null, "approve", { spender: A, amount: "5" }],
    );
  });

  it("names each field that another format has no place for", async () => {
    for (const [file, format, fields] of [
      [
        timelock,
        "safe",
        `delay of 604800 seconds, predecessor ${id("before")}, salt ${id("salt")}`,
      ],
      [request, "governor", "id, capabilities"],
      [safe, "eip5792", "name, description, ticket, meta.reviewer, transactions[0].memo"],
    ] as const) {
      assert.ok(
        (await exported(file, format)).warnings.includes(`no place for its ${fields}.`),
        format,
      );
    }
    assert.equal((await exported(timelock, "timelock")).warnings, "");
  });
});

describe("a Governor Bravo proposal", () => {
  const abi = new Interface([
    "function transfer(address,uint256)",
    "function propose(address[],uint256[],string[],bytes[],string)",
  ]);
  const transfer = abi.encodeFunctionData("transfer", [A, 1]);
  const proposal = {
    targets: [A, A],
    values: ["0", "0"],
    signatures: ["transfer(address,uint256)", ""],
    calldatas: [`0x${transfer.slice(10)}`, transfer],
    description: "Pay",
  };

  it("takes a call's selector from its signature, or else from its data", () => {
    assert.deepEqual(
      read(proposal).steps.map(({ data }) => data),
      [transfer, transfer],
    );
  });

  it("stays one when it is exported, and is read back", async () => {
    const { file } = await exported(proposal, "governor");
    const proposeCalldata = abi.encodeFunctionData("propose", Object.values(proposal));
    assert.deepEqual(file, { ...file, ...proposal, proposeCalldata });
    assert.deepEqual((await exported(file, "governor")).file, file);
  });

  it("is refused with a signature that hashes to another selector, or with too few", () => {
    const signing =
      (...signatures: string[]) =>
      () =>
        read({ ...proposal, signatures });
    assert.throws(signing("transfer(address, uint)", ""), /Write "transfer\(address,uint256\)"/);
    assert.throws(signing(""), /2 targets need as many items/);
  });
});
