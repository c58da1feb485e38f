import { expect } from "chai";
import { id } from "ethers";

import { analysisOf } from "../../../src/analysis/analysis";
import { exposureOf } from "../../../src/authoring/holes";
import type { Trigger } from "../../../src/engine/triggers/trigger";
import type { Codebase } from "../../../src/query/run";
import { hardhat } from "../../support/hardhat";

export function describeHoles(root: string, codebase: () => Codebase): void {
  const exposure = (name: string, ...triggers: Trigger[]) =>
    exposureOf(
      analysisOf(codebase().contracts.find(({ definition }) => definition.name === name)!),
      triggers,
    );

  /** The functions on which a trigger fires, and with "?" those on which it perhaps does. */
  const firing = (name: string, trigger: Trigger) =>
    exposure(name, trigger).entries.flatMap(({ context, fires, mayFire }) =>
      fires.length > 0 ? context.fn.name : mayFire.length > 0 ? `${context.fn.name}?` : [],
    );

  describe("credible inspect --adopter", () => {
    it("shows the entry points, and ends with the holes", async () => {
      const { status, output } = await hardhat(root, [
        "credible",
        "inspect",
        "Solvent",
        "--adopter",
        "Bank",
      ]);
      expect(status, output).to.equal(0);
      expect(output).to.include("    storage change in slot 0x3 (fee)\n");
      expect(output).to.include("! A trigger watches slot 0x2, which never changes");
      expect(output).to.include(
        "  withdraw(uint256)\n    writes   balances[*], total\n    sends    ETH, perhaps tokens\n    triggers call to withdraw(uint256)\n",
      );
      expect(output).to.include(
        "  sweep(address,uint256)\n    writes   nothing\n    sends    tokens\n    triggers none\n",
      );
      expect(output.split("\nHoles\n")[1].replace(/\s+/g, " ")).to.equal(
        " ! deposit() may change balances, total, and no trigger fires. Watched in: withdraw(uint256)." +
          " ! grant(address,uint256,bool) may change balances, total, and no trigger fires. Watched in: withdraw(uint256). ",
      );
    });

    it("tells which functions fire a trigger on an effect", () => {
      const token = `0x${"11".repeat(20)}`;
      expect(firing("Bank", { type: "storageChange" })).to.deep.equal([
        "deposit",
        "grant",
        "setFee",
        "withdraw",
      ]);
      expect(firing("Bank", { type: "storageChange", slot: 1n })).to.deep.equal([
        "deposit",
        "grant",
        "withdraw",
      ]);
      expect(firing("Bank", { type: "balanceChange" })).to.deep.equal(["deposit", "withdraw"]);
      expect(firing("Bank", { type: "erc20Change", token })).to.deep.equal(["sweep", "withdraw?"]);
    });

    it("knows that a mapping's own slot never changes, and cannot tell whose a hashed slot is", () => {
      expect(firing("Bank", { type: "storageChange", slot: 2n })).to.deep.equal([]);
      expect(firing("Bank", { type: "storageChange", slot: BigInt(id("key")) })).to.deep.equal([
        "deposit?",
        "grant?",
        "withdraw?",
      ]);
    });

    it("tells the members of a struct apart by slot", () => {
      // Slot 5 is the length of treasury.history.
      expect(firing("Constructs", { type: "storageChange", slot: 5n })).to.deep.equal([
        "viaComputedSlot?",
        "viaDelegatecall?",
        "viaPush",
        "viaRecursion?",
      ]);
    });

    it("takes a write to an unknown location for a hole", () => {
      const { holes } = exposure("Constructs", {
        type: "call",
        selector: id("viaPop()").slice(0, 10),
      });
      expect(
        holes.map(({ entry, variables }) => `${entry.context.fn.name}: ${variables}`),
      ).to.deep.equal([
        "viaComputedSlot: an unknown location",
        "viaDelegatecall: an unknown location",
        "viaEmptyPush: queue",
        "viaRecursion: an unknown location",
      ]);
    });

    it("finds no hole where every transaction is watched", () => {
      expect(exposure("Constructs", { type: "txEnd" }).holes).to.deep.equal([]);
    });

    it("lists the functions that can run without the block guard, where there is one", () => {
      expect(exposure("Guarded").unguarded).to.deep.equal([
        "adapterOff()",
        "never()",
        "sometimes(bool)",
      ]);
      expect(exposure("Bank").unguarded).to.equal(undefined);
    });
  });
}
