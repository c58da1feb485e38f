import assert from "node:assert/strict";

import { expect } from "chai";
import { Contract, type EventLog, type JsonRpcProvider, WebSocketProvider } from "ethers";

import { fixtureSuite } from "../support/fixture-suite";
import { hardhat, passesItsTests } from "../support/hardhat";
import { type RunningNode, startHardhatNode } from "../support/nodes";
import { type Faults, withProxy } from "../support/proxy";
import {
  artifact,
  configured,
  connect,
  deployCounter,
  FIRST_ACCOUNT,
  FIRST_CONTRACT,
  post,
  request,
} from "./support";

export function describeHardhatNode(project: string) {
  fixtureSuite("every and the builders, through npx hardhat node", async () => {
    const node = await startHardhatNode(project);
    const files = ["test/every.js", "test/builders.js"];
    // A client cannot give a node JavaScript.
    const mocha = { grep: "with a check", invert: true };
    const env = configured({ mocha, networks: { localhost: { url: node.url } } });
    await passesItsTests(project, ["--network", "localhost", ...files], env).finally(node.stop);
  });

  describe("npx hardhat node", () => {
    const credible = {
      assertions: [{ adopter: FIRST_CONTRACT, assertion: "AtMost", args: [100] }],
    };
    let node: RunningNode;
    let provider: JsonRpcProvider;
    let counter: Contract;

    const call = (method: string, ...params: unknown[]) => post(node.url, request(method, params));
    const setting = (value: number, to = counter.target) => ({
      from: FIRST_ACCOUNT,
      to,
      data: counter.interface.encodeFunctionData("set", [value]),
    });

    before(async () => {
      node = await startHardhatNode(project, [], configured({ credible }));
      provider = connect(node.url);
      counter = await deployCounter(project, await provider.getSigner());
    });

    after(async () => {
      provider?.destroy();
      await node?.stop();
    });

    it("rejects a violation over HTTP, with the revert data where Hardhat puts a revert's", async () => {
      const { error } = await call("eth_sendTransaction", setting(101));
      expect(error.message).to.include("Too high");
      expect(counter.interface.parseError(error.data.data)?.args[0]).to.equal("Too high");
    });

    it("judges each send of a batch", async () => {
      const fromBlock = (await provider.getBlockNumber()) + 1;
      const replies = await post(
        node.url,
        [1, 101, 2].map((value, id) => request("eth_sendTransaction", [setting(value)], id)),
      );
      expect(replies.map((reply: object) => "error" in reply)).to.deep.equal([false, true, false]);
      // Hardhat runs a batch's requests side by side, so either may be mined first.
      const changes = await counter.queryFilter("Changed", fromBlock);
      expect(changes.map((event) => (event as EventLog).args[0])).to.have.members([1n, 2n]);
    });

    it("rejects a violation over WebSocket, and tells subscribers only of what is mined", async () => {
      const socket = new WebSocketProvider(node.url.replace("http", "ws"));
      try {
        const guarded = counter.connect(await socket.getSigner()) as Contract;
        let heard!: (value: bigint) => void;
        const firstEvent = new Promise((resolve) => (heard = resolve));
        await guarded.on("Changed", (value) => heard(value));
        await assert.rejects(guarded.set(101), /Too high/);
        await guarded.set(3);
        expect(await firstEvent).to.equal(3n);
      } finally {
        await socket.destroy();
      }
    });

    it("prints a drop among the transactions, and none of its own requests", async () => {
      await call("credible_setMode", "drop");
      const start = node.output().length;
      const { result: hash } = await call("eth_sendTransaction", setting(101));
      await call("credible_setMode", "revert");
      await call("eth_sendTransaction", setting(4));

      expect((await call("credible_verdict", hash)).result.runs[0]).to.include({
        reason: "Too high",
        gasLimit: "0x493e0",
      });
      expect((await call("eth_getTransactionReceipt", hash)).result).to.equal(null);
      const printed = node.output().slice(start);
      expect(printed).to.include(`Dropped transaction ${hash}`).and.include("Counter#set");
      expect(printed).to.not.match(
        /eth_getStorageAt|evm_setNextBlockTimestamp|hardhat_setLoggingEnabled/,
      );
    });

    it("keeps guarding other clients after a script has registered and ended", async () => {
      const env = configured({ credible, networks: { localhost: { url: node.url } } });
      const { status, output } = await hardhat(
        project,
        ["run", "--network", "localhost", "scenarios/manage-node.js"],
        env,
      );
      expect(status, output).to.equal(0);

      const address = /counter (0x\w+)/.exec(output)![1];
      expect((await call("eth_sendTransaction", setting(101, address))).error.message).to.include(
        "from a script",
      );
      expect((await call("credible_list")).result.map(({ label }: any) => label)).to.deep.equal([
        "AtMost",
        "from a script",
      ]);
    });

    it("registers and removes for a client without Hardhat", async () => {
      const { abi, bytecode } = artifact(project, "Assertions", "AtMost");
      for (const assertion of ["AtMost", { abi, bytecode }]) {
        const { result } = await call("credible_register", {
          adopter: counter.target,
          assertion,
          args: ["5"],
          gasLimit: "0x20000",
        });
        expect((await call("credible_simulate", setting(6))).result.status).to.equal("violated");
        expect((await call("credible_remove", result.id)).result).to.equal(true);
        expect((await call("credible_remove", result.id)).result).to.equal(false);
        expect((await call("credible_simulate", setting(6))).result.status).to.equal("passed");
      }
    });

    const adopter = FIRST_CONTRACT;
    const mistakes: Record<string, [string, unknown[], RegExp]> = {
      JavaScript: [
        "credible_register",
        [{ adopter, assertion: "Picky", check: "process.exit(1)" }],
        /Unrecognized key: "check"/,
      ],
      "a path": [
        "credible_register",
        [{ adopter, assertion: "../artifacts/contracts/Assertions.sol:Picky" }],
        /no artifact named/,
      ],
      "a bad adopter": [
        "credible_register",
        [{ adopter: "0x12", assertion: "Picky" }],
        /must be an address/,
      ],
      "no parameters": ["credible_register", [], /Invalid parameters/],
      "an oversized request": [
        "credible_register",
        [{ adopter, assertion: `0x${"00".repeat(1_000_000)}` }],
        /longer than/,
      ],
      "an unknown mode": ["credible_setMode", ["off"], /Invalid parameters/],
      "a short hash": ["credible_verdict", ["0x12"], /Invalid parameters/],
      "a transaction that is not one": ["credible_simulate", [{ to: 5, data: [] }], /not valid/],
      "an unknown method": ["credible_findEnforcer", [{}], /There is no method/],
    };
    for (const [name, [method, params, message]] of Object.entries(mistakes)) {
      it(`refuses ${name}`, async () => {
        expect((await call(method, ...params)).error.message).to.match(message);
      });
    }

    it("is not sent a script's transactions once a restart has lost its assertions", async () => {
      const fresh = await startHardhatNode(project);
      let restarted = false;
      const faults: Faults = {
        call(each) {
          if (each.method === "proxy_restart") return { result: (restarted = true) };
          return restarted && post(fresh.url, each);
        },
      };
      await withProxy(node.url, faults, ({ url }) =>
        passesItsTests(
          project,
          ["--network", "localhost", "scenarios/node-restart.js"],
          configured({ credible, networks: { localhost: { url } } }),
        ),
      ).finally(fresh.stop);
    });

    it("enforces when the project's default network is another one", async () => {
      const other = await startHardhatNode(
        project,
        [],
        configured({ credible, defaultNetwork: "localhost" }),
      );
      const client = connect(other.url);
      try {
        const guarded = await deployCounter(project, await client.getSigner());
        await guarded.set(100);
        await assert.rejects(guarded.set(101), /Too high/);
      } finally {
        client.destroy();
        await other.stop();
      }
    });

    it("does not start with an assertion that does not load", async () => {
      const env = configured({ credible: { assertions: [{ adopter, assertion: "Missing" }] } });
      await assert.rejects(
        startHardhatNode(project, [], env),
        /credible.assertions\[0\].*no artifact named "Missing"/,
      );
    });
  });
}
