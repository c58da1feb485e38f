import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { concat, dataLength, id, Interface, solidityPacked, ZeroAddress, ZeroHash } from "ethers";

import { stepLines } from "../../src/batch/commands/print";
import { readAbiFiles } from "../../src/batch/decoding/abi-files";
import { functionFinder } from "../../src/batch/decoding/known-functions";
import { explainSafeCode } from "../../src/batch/decoding/safe-errors";
import { readBatch } from "../../src/batch/formats";
import { Field } from "../../src/batch/input/field";

const [A, B] = ["11", "22"].map((byte) => `0x${byte.repeat(20)}`);
const CALL_ONLY = "0x9641d764fc13c8B624c04430C7356C1C7C8102e2";
const SAFE = "@safe-global/safe-contracts";

const encoder = (artifact: string) => {
  const abi = new Interface(require(artifact).abi);
  return (name: string, ...args: unknown[]) => abi.encodeFunctionData(name, args);
};
const safe = encoder(`${SAFE}/build/artifacts/contracts/Safe.sol/Safe.json`);
const library = encoder(`${SAFE}/build/artifacts/contracts/libraries/MultiSend.sol/MultiSend.json`);
const [timelock, governor, token] = ["TimelockController", "Governor", "ERC20"].map((name) =>
  encoder(`@openzeppelin/contracts/build/contracts/${name}.json`),
);

const transfer = token("transfer", B, 5);
const TRANSFER = `Call transfer(to: ${B}, amount: 5) on ${A}`;
const execute = (to: string, data: string, operation: number) =>
  safe("execTransaction", to, 0, data, operation, 0, 0, 0, ZeroAddress, ZeroAddress, "0x");
const multiSend = (...entries: [number, string, number, string][]) => {
  const types = ["uint8", "address", "uint256", "uint256", "bytes"];
  const packed = entries.map(([operation, to, value, data]) =>
    solidityPacked(types, [operation, to, value, dataLength(data), data]),
  );
  return library("multiSend", concat(packed));
};

function linesOf(data: string) {
  const { batch } = readBatch(JSON.stringify({ steps: [{ send: { to: B, data } }] }), "f");
  return stepLines(batch, { find: functionFinder(), coin: "POL" }).map((line) => line.slice(5));
}

describe("calls inside calls", () => {
  it("are shown as a tree, with every other argument on the outer call", () => {
    const schedule = timelock("schedule", A, 0, transfer, ZeroHash, id("salt"), 60);
    const inner = multiSend([0, B, 0, schedule], [0, A, 10 ** 9, "0x"]);
    const [first, ...rest] = linesOf(execute(CALL_ONLY, inner, 1));
    assert.match(first, /^Call execTransaction\(…, safeTxGas: 0, .*signatures: 0x\) on 0x2222/);
    assert.deepEqual(rest, [
      `└─ Delegatecall multiSend(…) on ${CALL_ONLY}`,
      `   ├─ Call schedule(…, predecessor: ${ZeroHash}, salt: ${id("salt")}, delay: 60) on ${B}`,
      `   │  └─ ${TRANSFER} (scheduled)`,
      `   └─ Send 0.000000001 POL to ${A}`,
    ]);
  });

  it("are found in scheduleBatch and in both kinds of propose", () => {
    const bravo = new Interface(["function propose(address[],uint256[],string[],bytes[],string)"]);
    const args = `0x${transfer.slice(10)}`;
    const proposing = (signature: string) =>
      bravo.encodeFunctionData("propose", [[A], [0], [signature], [args], "Pay"]);
    for (const [data, line] of [
      [
        timelock("scheduleBatch", [A], [0], [transfer], ZeroHash, ZeroHash, 1),
        `${TRANSFER} (scheduled)`,
      ],
      [governor("propose", [A], [0], [transfer], "Pay"), `${TRANSFER} (proposed)`],
      [proposing("transfer(address,uint256)"), `${TRANSFER} (proposed)`],
      [proposing("grant(address,uint256)"), `Call grant(${B}, 5) on ${A} (proposed)`],
    ]) {
      assert.deepEqual(linesOf(data).slice(1), [`└─ ${line}`]);
    }
  });

  it("come with a note on an approved hash, a foreign delegatecall and a MultiSend that is called", () => {
    assert.match(
      linesOf(safe("approveHash", id("x"))).join("\n"),
      /approveHash\(hash: 0x.*\nNote: This signs/,
    );
    assert.match(
      linesOf(execute(A, transfer, 1)).join("\n"),
      /Delegatecall transfer.*\n.*full control/,
    );
    assert.match(linesOf(multiSend([0, A, 0, transfer]))[1], /calls come from 0x2222/);
  });

  it("are shown as bytes where they do not account for all of them", () => {
    for (const data of [
      `${execute(A, transfer, 0)}00`,
      execute(A, transfer, 2),
      governor("propose", [A], [0], [transfer, transfer], "Pay"),
      library("multiSend", concat(["0x00", A, transfer])),
    ]) {
      const [line, ...rest] = linesOf(data);
      assert.deepEqual([line.includes(transfer.slice(2)), rest], [true, []]);
    }
  });

  it("are followed to eight levels, and then shown as bytes", () => {
    let data = transfer;
    for (let level = 0; level < 9; level++) data = execute(A, data, 0);
    const lines = linesOf(data);
    assert.ok(lines[8].includes(transfer));
    assert.match(lines[9], /decoded to 8 levels/);
  });

  it("are not followed in more than 256 KiB", () => {
    const [, note, ...rest] = linesOf(multiSend([0, A, 0, `0x${"ab".repeat(256 * 1024)}`]));
    assert.deepEqual([/not shown.*256 KiB/.test(note), rest], [true, []]);
  });
});

describe("a Safe's error codes", () => {
  it("are all explained, for 1.3.0 and 1.4.1", () => {
    for (const name of [SAFE, "@gnosis.pm/safe-contracts"]) {
      const folder = path.join(path.dirname(require.resolve(`${name}/package.json`)), "contracts");
      const codes = (fs.readdirSync(folder, { recursive: true }) as string[])
        .filter((file) => file.endsWith(".sol"))
        .flatMap(
          (file) => fs.readFileSync(path.join(folder, file), "utf8").match(/GS\d{3}/g) ?? [],
        );
      assert.ok(codes.length > 20);
      assert.deepEqual(
        codes.filter((code) => explainSafeCode(code) === code),
        [],
      );
    }
  });
});

describe("ABI files", () => {
  let folder: string;
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), "abi-"))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  const abiOf = (name: string) => [{ type: "function", name, inputs: [] }];
  function write(name: string, content: unknown, encoding: BufferEncoding = "utf8") {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const text = typeof content === "string" ? content : JSON.stringify(content);
    fs.writeFileSync(file, `\ufeff${text}`, encoding);
    return file;
  }
  async function read(paths: unknown) {
    const abis = await readAbiFiles(Field.of(paths, { source: "--abi", path: "" }));
    const names = abis.fragments.map((fragment: any) => `${fragment.type} ${fragment.name}`);
    return { names, warnings: abis.warnings.join() };
  }

  it("are read from a folder as lists, artifacts, metadata, explorer answers and signatures", async () => {
    write("a.abi", abiOf("a"), "utf16le");
    write("b.JSON", { abi: [...abiOf("b"), { type: "error", name: "B", inputs: [] }] });
    write("c.json", { output: { abi: abiOf("c") } });
    write("deep/d.json", { status: "1", result: JSON.stringify(abiOf("d")) });
    write("deep/e.json", ["function e(uint8 x)", "event Ignored()", "error E(uint8 x)"]);
    write("package.json", { name: "no ABI" });
    assert.deepEqual(await read(folder), {
      names: [
        "function a",
        "function b",
        "error B",
        "function c",
        "function d",
        "function e",
        "error E",
      ],
      warnings: "",
    });
  });

  it("are named with commas between them, or in a list", async () => {
    const files = ["a", "b"].map((name) => write(`${name}.json`, abiOf(name)));
    for (const paths of [files, files.join(", ")]) {
      assert.deepEqual((await read(paths)).names, ["function a", "function b"]);
    }
  });

  it("are refused when what is named is missing or no ABI", async () => {
    await assert.rejects(read(folder), /no .json or .abi file in this folder/);
    await assert.rejects(read(path.join(folder, "x.json")), /no such file/);
    await assert.rejects(read(write("a.json", { name: "x" })), /a\.json: this holds no ABI/);
    await assert.rejects(read(write("b.json", "[{")), /b\.json: this is not JSON/);
  });

  it("give a warning for a broken file in a folder, and for a signature past the limits", async () => {
    write("a.json", ["function a()", "function huge(uint8[99999999])", { type: "funktion" }]);
    write("b.json", "[{");
    const { names, warnings } = await read(folder);
    assert.deepEqual(names, ["function a"]);
    assert.match(warnings, /a\.json: 2 signatures could not be read.*b\.json: this is not JSON/);
  });
});
