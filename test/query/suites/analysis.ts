import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { type Codebase, loadCodebase } from "../../../src/query/run";
import { fixture, hardhat } from "../../support/hardhat";
import { namesFound, projectFrom } from "../support";

/** What each entry function of Constructs.sol may write, from reading it. "" is an unknown location. */
const WRITES: Record<string, string[]> = {
  constructor: ["leftCount", "started"],
  viaHook: ["leftCount", "rightCount", "rootCount"],
  viaNamedBase: ["leftCount", "rootCount"],
  viaModifier: ["after_", "before_"],
  viaEarlyReturn: ["after_", "before_"],
  viaUsingFor: ["treasury.balance"],
  viaLibrary: ["accounts[*].balance"],
  viaLinkedLibrary: ["treasury.debt"],
  viaFreeFunction: ["accounts[*].debt"],
  viaLocal: ["accounts[*].balance"],
  viaReturn: ["accounts[*].debt", "treasury.debt"],
  viaLoop: ["accounts[*].balance", "treasury.balance"],
  viaCopy: [],
  viaTuple: ["high", "low"],
  viaDelete: ["accounts[*]"],
  viaPush: ["treasury.history", "treasury.history[*]"],
  viaEmptyPush: ["queue", "queue[*]"],
  viaPop: ["queue", "queue[*]"],
  viaString: ["note"],
  viaTry: ["after_", "before_"],
  viaShortCircuit: ["low"],
  viaNamespace: ["MainStorage.shares[*]", "MainStorage.y"],
  viaConstantSlot: ["FLAG_SLOT"],
  viaAssembly: ["high", "low"],
  viaComputedSlot: [""],
  viaDelegatecall: [""],
  viaFunctionPointer: ["low"],
  viaStoredPointer: ["high", "low", "stored"],
  viaUnreachableCode: [],
};

function writesOf(codebase: Codebase, contract: string, name: string): string[] {
  return namesFound(
    codebase,
    `FIND Contract c, Function f IN c, StorageWrite w IN f.reachable
     WHERE c.name == "${contract}", f.isEntrypoint, f.name == "${name}" AS location = w.location`,
  );
}

async function codebaseFrom(source: string, solc = "solc-0.8.0"): Promise<Codebase> {
  return loadCodebase(projectFrom(solc, source), true);
}

export function describeAnalysis(root: string, codebase: () => Codebase): void {
  describe("the analysis", () => {
    for (const [name, locations] of Object.entries(WRITES)) {
      it(`finds what ${name} writes`, () => {
        expect(writesOf(codebase(), "Constructs", name)).to.deep.equal(locations);
      });
    }

    it("follows a recursive struct some way, and calls the rest unknown", () => {
      const writes = writesOf(codebase(), "Constructs", "viaRecursion");
      expect(writes).to.include.members(["tree.weight", "tree.children[*].weight", ""]);
    });

    it("reads operators, transient storage, erc7201() and a moved layout", () => {
      expect(writesOf(codebase(), "Modern", "viaOperator")).to.deep.equal(["price"]);
      const variables =
        'FIND Contract c, StorageVar v IN c WHERE c.name == "Modern" AS v, slot = v.slot';
      const namespace = 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500n;
      expect(namesFound(codebase(), variables)).to.have.members([
        "price 100",
        `Books.turns ${namespace}`,
      ]);
      const calls =
        'FIND InternalCall c WHERE c.function.name == "viaOperator" AS callee = c.callee';
      expect(namesFound(codebase(), calls)).to.deep.equal(["add"]);
    });

    it("finds the same writes in the AST of solc 0.8.0", async () => {
      const source = fs.readFileSync(fixture("query/contracts/Constructs.sol"), "utf8");
      // That compiler takes no comment on a struct.
      const old = await codebaseFrom(source.replace(/\/\/\/ @custom.*/, ""));
      for (const [name, locations] of Object.entries(WRITES))
        expect(writesOf(old, "Constructs", name), name).to.deep.equal(locations);
    });

    it("names the function of a call in assembly only where it can be sure", async () => {
      const calling = (setUp: string) =>
        `assembly { ${setUp} pop(call(gas(), 9999, 0, 0, 4, 0, 0)) }`;
      const old = await codebaseFrom(`contract Caller {
        bytes4 constant TRANSFER = 0xa9059cbb;
        function constant_() external { ${calling("mstore(0, TRANSFER) mstore(4, 1)")} }
        function shifted() external { ${calling("mstore(0, shl(224, 0xa9059cbb))")} }
        function literal() external { bytes4 chosen = 0xa9059cbb; ${calling("mstore(0, chosen)")} }
        function overwritten() external { ${calling("mstore(0, TRANSFER) mstore8(3, 1)")} }
        function branched() external { ${calling("mstore(0, TRANSFER) if gas() { mstore(0, 1) }")} }
      }`);
      expect(
        namesFound(
          old,
          'FIND ExternalCall c WHERE c.selector != "" AS f = c.function, s = c.selector',
        ),
      ).to.deep.equal(["constant_ a9059cbb", "shifted a9059cbb"]);
    });

    it("names the sources that an older solc compiled", async () => {
      const project = projectFrom("solc-0.8.0", "contract Old {}");
      const readBuild = async (name: string) => ({
        ...(await project.readBuild(name))!,
        solcVersion: "0.7.6",
      });
      const { contracts, warnings } = await loadCodebase({ ...project, readBuild }, true);
      expect(contracts).to.deep.equal([]);
      expect(warnings[0]).to.equal(
        "Source.sol was skipped: solc 0.7.6 compiled it, and the analysis needs 0.8.0 or later.",
      );
    });

    it("refuses a function that its modifiers make too large", async () => {
      const source = `contract Big { uint x; modifier m { _; _; } function f() external ${"m ".repeat(18)} { x++; } }`;
      const big = await codebaseFrom(source);
      expect(() => writesOf(big, "Big", "f")).to.throw("Big.f is past the size limit of 200000");
    });

    it("accounts for every write and call of random transactions", async () => {
      const { status, stdout, output } = await hardhat(root, [
        "run",
        "--no-compile",
        path.join("proof", "constructs.js"),
      ]);
      expect(status, output).to.equal(0);
      const { misses, unseen, unknownWrites, calls } = JSON.parse(
        stdout.trim().split("\n").at(-1)!,
      );
      expect(misses).to.deep.equal([]);
      expect(Math.min(unknownWrites, calls)).to.be.above(0);
      // The transactions recurse two levels deep at most.
      expect(unseen.filter((each: string) => !each.includes("children"))).to.deep.equal([]);
    });
  });
}
