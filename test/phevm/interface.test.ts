import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { FunctionFragment } from "ethers";

import { CHEATCODES } from "../../src/engine/phevm/table";
import { RECORDER_FUNCTIONS } from "../../src/engine/triggers/recorder";
import { ROOT } from "../support/hardhat";

/** The signature with its return types, which the selector does not cover. */
const shape = (fragment: FunctionFragment) =>
  `${fragment.format()} -> ${fragment.outputs.map((type) => type.format())}`;

function declaredBy(name: string): string[] {
  const content = fs.readFileSync(
    path.join(ROOT, "contracts", "credible-std", `${name}.sol`),
    "utf8",
  );
  const input = {
    language: "Solidity",
    sources: { file: { content } },
    settings: { outputSelection: { file: { [name]: ["abi"] } } },
  };
  const { contracts } = JSON.parse(require("solc").compile(JSON.stringify(input)));
  return contracts.file[name].abi.map((entry) => shape(FunctionFragment.from(entry)));
}

const answeredBy = (table) => [...table.values()].map(({ abi }) => shape(abi.fragment));

describe("the engine answers exactly what credible-std declares", () => {
  it("in PhEvm, and the console at the same address", () => {
    assert.deepEqual(
      answeredBy(CHEATCODES).sort(),
      [...declaredBy("PhEvm"), "log(string) -> "].sort(),
    );
  });

  it("in TriggerRecorder", () => {
    assert.deepEqual(answeredBy(RECORDER_FUNCTIONS).sort(), declaredBy("TriggerRecorder").sort());
  });
});
