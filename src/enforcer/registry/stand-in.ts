import { isDevelopmentClient } from "../../chain/development";
import { type Address, type Hex, toQuantity, toWord } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import { type Builder, builderWrite } from "../../engine/builders";
import { CredibleError } from "../../errors";
import type { RegistrationStore } from "../registration-store";
import compiled from "./compiled.json";

const DEFAULT_ADDRESS: Address = "0x00000000000000000000000000000000c4ed1b1e";

/** Under the builder "absent" the last mark is in block 1, and at least this many blocks ago. */
const ABSENT_BLOCKS = 1000n;

/** Puts RegistryStandIn.sol on a development network, and tells it who builds the blocks. */
export class RegistryStandIn {
  /** @param change Carries out a request as if a client had sent it. */
  constructor(
    private readonly store: RegistrationStore,
    private readonly rpc: Rpc,
    private readonly change: Rpc["request"],
  ) {}

  async install(at: Address = DEFAULT_ADDRESS): Promise<Address> {
    await this.requireDevelopment("registry()");
    const code = compiled.RegistryStandIn.deployedBytecode;
    await this.change({ method: "hardhat_setCode", params: [at, code] });
    const { registries, builder } = this.store.entries;
    this.store.update({ registries: [...new Set([...registries, at])] });
    await this.setBuilder(builder);
    return at;
  }

  async setBuilder(builder: Builder): Promise<void> {
    await this.requireDevelopment("setBuilder()");
    const { registries } = this.store.entries;
    for (const registry of registries) {
      const { slot, value } = builderWrite(registry, builder);
      const params = [registry, toQuantity(slot), toWord(value)];
      await this.change({ method: "hardhat_setStorageAt", params });
    }
    this.store.update({ builder });
    if (builder !== "absent" || registries.length === 0) return;
    const missing = ABSENT_BLOCKS + 1n - BigInt(await ask<Hex>(this.rpc, "eth_blockNumber"));
    if (missing > 0n) await this.change({ method: "hardhat_mine", params: [toQuantity(missing)] });
  }

  private async requireDevelopment(call: string): Promise<void> {
    if (isDevelopmentClient(await ask<string>(this.rpc, "web3_clientVersion").catch(() => "")))
      return;
    throw new CredibleError(
      `credible.${call} needs a development network: Hardhat's or anvil. To try a live protocol, fork its chain.`,
    );
  }
}
