import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";
import { Contract, ContractFactory, keccak256, toBeHex } from "ethers";

import { artifact, configured, connect, deployCounter, FIRST_CONTRACT } from "../enforcer/support";
import { fixtureSuite } from "../support/fixture-suite";
import { hardhat, passesItsTests } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";
import { useProjectCopy } from "../support/project-copy";

describe("the way to production", () => {
  const project = useProjectCopy("enforcement", "production");
  const MANIFEST = "assertions/credible.toml";

  function writeManifest(...entries: string[]) {
    const head = `environment = "production"\n[contracts.counter]\naddress = "${FIRST_CONTRACT}"\nname = "Counter"\n`;
    const tables = entries.map(
      (entry) => `[[contracts.counter.assertions]]\nfile = "contracts/Assertions.sol:${entry}\n`,
    );
    fs.mkdirSync(path.join(project, "assertions"), { recursive: true });
    fs.writeFileSync(path.join(project, MANIFEST), head + tables.join(""));
  }

  const atMost = (limit: number) =>
    artifact(project, "Assertions", "AtMost").bytecode + toBeHex(limit, 32).slice(2);

  it("credible verify prints the id, and exits with 0", async () => {
    writeManifest('OnReshiram"');
    const { status, output } = await hardhat(project, ["credible", "verify"]);
    expect(status, output).to.equal(0);
    const id = keccak256(artifact(project, "Assertions", "OnReshiram").bytecode);
    expect(output)
      .to.include(id)
      .and.include("Reshiram, 1 trigger")
      .and.include("1 assertion verified");
  });

  it("credible verify --json names each problem with its line, and exits with 1", async () => {
    writeManifest(
      'OnReshiram"',
      'AtMost"\nargs = "7"',
      'Untriggered"',
      `ReadsInConstructor"\nargs = ["${FIRST_CONTRACT}"]`,
      'AtMost"\nargs = "seven"',
      'Missing"',
    );
    const env = configured({ credible: { target: "linea" } });
    const { status, stdout } = await hardhat(project, ["credible", "verify", "--json"], env);
    const { version, ok, assertions } = JSON.parse(stdout);
    expect([status, version, ok]).to.deep.equal([1, 1, false]);
    expect(
      assertions.map((each: any) => [each.status, /toml:(\d+):/.exec(each.problems[0])![1]]),
    ).to.deep.equal([
      ["invalid_assertion_spec", "5"],
      ["missing_assertion_spec", "7"],
      ["no_triggers", "10"],
      ["deployment_failure", "12"],
      ["invalid_entry", "17"],
      ["invalid_entry", "19"],
    ]);
    expect(assertions[1].id).to.equal(keccak256(atMost(7)));
  });

  fixtureSuite("the config's manifest is in force in tests", async () => {
    writeManifest('AtMost"\nargs = 7');
    const networks = { hardhat: { mining: { auto: false, interval: 20 } } };
    await passesItsTests(
      project,
      ["scenarios/configured.js"],
      configured({ networks, credible: { manifest: MANIFEST } }),
    );
  });

  describe("on a chain with an oracle", () => {
    let anvil: RunningNode;
    let options: string[];

    before(async () => {
      anvil = await startAnvil();
      const provider = connect(anvil.url);
      const signer = await provider.getSigner();
      const counter = await deployCounter(project, signer);
      const { abi, bytecode } = artifact(project, "StateOracle", "StateOracle");
      const oracle = (await (
        await new ContractFactory(abi, bytecode, signer).deploy()
      ).waitForDeployment()) as Contract;
      // Blocks 3 to 8.
      await (await oracle.add(counter, keccak256(atMost(50)), atMost(50))).wait();
      await (await oracle.add(counter, toBeHex(1, 32), "0x")).wait();
      await (await counter.set(60)).wait();
      await (await counter.set(60)).wait();
      await (await oracle.remove(counter, toBeHex(1, 32), true)).wait();
      await (await oracle.resetStorage(counter, toBeHex(2, 32))).wait();
      provider.destroy();
      options = [
        "--rpc-url",
        anvil.url,
        "--adopter",
        FIRST_CONTRACT,
        "--oracle",
        oracle.target as string,
      ];
      writeManifest('AtMost"\nargs = 7');
    });

    after(() => anvil?.stop());

    const RANGE = ["--from-block", "1", "--to-block", "8", "--no-cache"];

    it("credible live lists the windows, and how they differ from the manifest", async () => {
      const { status, output } = await hardhat(project, ["credible", "live", ...options]);
      expect(status, output).to.equal(0);
      expect(output).to.match(/AtMost: active\n.*\n +window +from block 6\n +code +on chain/);
      expect(output).to.match(
        /0x00000000: ending\n.*\n +window +blocks 7 to 9\n +code +not on chain/,
      );
      expect(output).to.include("Storage is reset in block 11");
      expect(output).to.include(
        `+ AtMost is in the manifest, but not live\n    ${keccak256(atMost(7))}`,
      );
      expect(output).to.include(
        `- AtMost is live, but not in the manifest\n    ${keccak256(atMost(50))}`,
      );
    });

    async function violatingBlocks(args: string[]) {
      const file = path.join(project, "report.json");
      const { status, output } = await hardhat(project, [
        "backtest",
        ...args,
        ...RANGE,
        "--json",
        file,
      ]);
      expect(status, output).to.equal(2);
      const { transactions } = JSON.parse(fs.readFileSync(file, "utf8"));
      return transactions
        .filter((each: any) => each.result === "assertionFailed")
        .map((each: any) => each.blockNumber);
    }

    it("backtest --live judges from the activation block on", async () =>
      expect(await violatingBlocks(["--live", ...options])).to.deep.equal([6]));

    it("backtest --manifest judges every block", async () =>
      expect(await violatingBlocks(["--manifest", MANIFEST, "--rpc-url", anvil.url])).to.deep.equal(
        [5, 6],
      ));
  });
});
