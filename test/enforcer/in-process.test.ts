import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixtureSuite } from "../support/fixture-suite";
import { fixture, hardhat, passesItsTests } from "../support/hardhat";
import { startAnvil } from "../support/nodes";
import { configured, connect, deployCounter, FIRST_CONTRACT } from "./support";

describe("the in-process network", () => {
  const project = fixture("enforcement");

  fixtureSuite("passes the behaviour suite on Osaka", () => passesItsTests(project));

  for (const hardfork of ["shanghai", "cancun", "prague"]) {
    fixtureSuite(`judges every kind of send on ${hardfork}`, () =>
      passesItsTests(
        project,
        ["test/hook.js"],
        configured({ networks: { hardhat: { hardfork } } }),
      ),
    );
  }

  it("names evmVersion for an assertion that is built for a later hardfork", async () => {
    const env = configured({ networks: { hardhat: { hardfork: "shanghai" } } });
    await passesItsTests(project, ["scenarios/later-hardfork.js"], env);
  });

  it("says in the summary which function another builder would let a violation through", async () => {
    const { stdout } = await passesItsTests(project, [
      "test/builders.js",
      "--grep",
      "credible: stops",
    ]);
    expect(stdout.replace(/\s+/g, " ")).to.include(
      "unguarded Any other builder would include a violation: no block guard stops GuardedCounter.set(uint256).",
    );
  });

  for (const target of ["ethereum", "linea"]) {
    fixtureSuite(`with the target ${target}`, () =>
      passesItsTests(project, ["scenarios/target.js"], {
        ...configured({ credible: { target } }),
        TARGET: target,
      }),
    );
  }

  it("refuses a hardfork that it cannot judge", async () => {
    const credible = { assertions: [{ adopter: FIRST_CONTRACT, assertion: "AtMost", args: [7] }] };
    const env = configured({ networks: { hardhat: { hardfork: "merge" } }, credible });
    const { status, output } = await hardhat(project, ["test", "test/modes.js", "--bail"], env);
    expect(status).to.not.equal(0);
    expect(output).to.include('cannot be judged under the hardfork "merge"');
  });

  fixtureSuite("takes assertions and interval mining from the config", () =>
    passesItsTests(
      project,
      ["scenarios/configured.js"],
      configured({
        networks: { hardhat: { mining: { auto: false, interval: 20 } } },
        credible: { assertions: [{ adopter: FIRST_CONTRACT, assertion: "AtMost", args: [7] }] },
      }),
    ),
  );

  fixtureSuite("never passes in silence when the network misbehaves", () =>
    passesItsTests(project, ["--config", "hardhat.tampered.js", "scenarios/tampered.js"]),
  );

  fixtureSuite("judges on a fork of another chain", async () => {
    const anvil = await startAnvil();
    const provider = connect(anvil.url);
    try {
      const counter = await deployCounter(project, await provider.getSigner(3));
      // With its clock ahead, the first pending block of the fork is older than its parent.
      await provider.send("evm_increaseTime", [3600]);
      await (await counter.set(90)).wait();
      const chains = { 31337: { hardforkHistory: { osaka: 0 } } };
      await passesItsTests(project, ["scenarios/forked.js"], {
        ...configured({ networks: { hardhat: { chains } } }),
        FORK_URL: anvil.url,
        COUNTER: counter.target,
      });
    } finally {
      provider.destroy();
      await anvil.stop();
      fs.rmSync(path.join(project, "cache", "hardhat-network-fork"), {
        recursive: true,
        force: true,
      });
    }
  });

  it("prints a mistake in the config as a message", async () => {
    const { status, stderr } = await hardhat(
      project,
      ["compile"],
      configured({ credible: { mode: "block" } }),
    );
    expect(status).to.equal(1);
    expect(stderr).to.include("Error in plugin hardhat-credible: credible.mode must be one of");
  });
});
