import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import type { TaskArguments } from "../../../src/project/task";
import command from "../../../src/query/command";
import { query } from "../../../src/query/query";
import { readDetectors } from "../../../src/query/sources/read";
import { hardhat } from "../../support/hardhat";
import { compiledProject, lineOf } from "../support";

export function describeCommands(root: string): void {
  const at = (file: string) => path.join(root, file);
  const inBank = (text: string) => lineOf(at("contracts/Bank.sol"), text);
  const readJson = (file: string) => JSON.parse(fs.readFileSync(at(file), "utf8"));
  const project = compiledProject(root);

  const failure = (promise: Promise<unknown>) =>
    promise.then(
      () => "none",
      (error) => error.message,
    );
  const refusal = (args: TaskArguments) =>
    failure(command(args, { project: { ...project, compile: async () => {} } } as never));

  describe("credible query", () => {
    it("prints rows with file and line, writes JSON and SARIF, and fails on request", async () => {
      const files = ["queries/balances.paql", "queries/transfers.luau"];
      const outputs = ["--json", "out/rows.json", "--sarif", "out/rows.sarif"];
      const { status, output } = await hardhat(root, [
        "credible",
        "query",
        ...files,
        ...outputs,
        "--fail",
      ]);
      expect(status, output).to.equal(2);
      const line = inBank("balances[to] +=");
      expect(output)
        .to.include("balances: 3 rows")
        .and.include(`    write  contracts/Bank.sol:${line}  balances[*]\n`);
      expect(output).to.include("Bank: token.transfer(owner, amount - fee) moves tokens.");

      const { version, queries } = readJson("out/rows.json");
      expect(version).to.equal(1);
      expect(queries.map(({ id, rows }: any) => `${id} ${rows.length}`)).to.deep.equal([
        "balances 3",
        "bank/payments 1",
        "bank/payments 1",
      ]);

      const [{ tool, results }] = readJson("out/rows.sarif").runs;
      expect(tool.driver.rules.map(({ id }: any) => id)).to.deep.equal([
        "balances",
        "bank/payments",
      ]);
      expect(results).to.have.length(5);
      expect(results[0].message.text).to.equal("Bank: entry = deposit, write = balances\\[*\\]");
      expect(results[0].locations).to.deep.equal([
        {
          physicalLocation: {
            artifactLocation: { uri: "contracts/Bank.sol" },
            region: { startLine: line },
          },
        },
      ]);
    });

    it("reads a file that is UTF-16 with CRLF as it reads a clean one", async () => {
      const text = fs.readFileSync(at("queries/balances.paql"), "utf8");
      fs.writeFileSync(at("saved.paql"), `\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
      expect((await readDetectors(at("saved.paql")))[0].pattern.text).to.equal(text);
    });

    it("names what is wrong with its arguments", async () => {
      expect(await refusal({})).to.include("The named queries are write-after-call");
      expect(await refusal({ files: ["write-after-cal"] })).to.include(
        "Did you mean write-after-call?",
      );
      expect(await refusal({ files: ["b.paql"], json: "a.paql" })).to.include(
        "--json would overwrite a.paql",
      );
      expect(await refusal({ query: "FIND Contract c", timeout: "soon" })).to.include(
        "--timeout must be a number",
      );
    });

    it("writes nothing when one of its queries is past a limit", async () => {
      const args = {
        files: ["write-after-call"],
        query: "FIND StorageWrite w, Path p IN w.incomingPaths",
        json: at("partial.json"),
      };
      expect(await refusal(args)).to.include("limit of 10,000 paths");
      expect(fs.existsSync(at("partial.json"))).to.equal(false);
    });

    it("shows each file as it was last compiled, and exits with 0 when there is no row", async () => {
      const file = at("contracts/Flows.sol");
      fs.writeFileSync(
        file,
        "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.13;\n\ninterface Coin {}\n",
      );
      fs.rmSync(at("contracts/Modern.sol"));
      const text = 'FIND Contract c WHERE c.name == "Flows" || c.name == "Modern"';
      const { status, output } = await hardhat(root, [
        "credible",
        "query",
        "--query",
        text,
        "--all",
        "--fail",
      ]);
      expect([status, output.trim().split("\n").at(-1)]).to.deep.equal([0, "query: 0 rows"]);
      const { rows } = await query(
        project,
        'FIND Contract c WHERE c.name == "Coin" AS kind = c.kind',
      );
      expect(rows).to.deep.equal([{ kind: "interface" }]);
    });
  });

  describe("credible.query", () => {
    it("gives rows by column, on the runtime environment", async () => {
      const text =
        'FIND StorageVar v WHERE v.name == "total" AS v, slot = v.slot, name = v.name, open = v.visibility == "public"';
      const script = `hre.credible.query(${JSON.stringify(text)}).then(({ columns, rows }) =>
        console.log(JSON.stringify({ columns, rows }, (_, value) => (typeof value === "bigint" ? value + "n" : value))));`;
      fs.writeFileSync(at("ask.js"), script);
      const { output } = await hardhat(root, ["run", "--no-compile", "ask.js"]);
      const v = {
        class: "StorageVar",
        name: "total",
        file: "contracts/Bank.sol",
        line: inBank("public total"),
      };
      expect(JSON.parse(output)).to.deep.equal({
        columns: ["v", "slot", "name", "open"],
        rows: [{ v, slot: "1n", name: "total", open: true }],
      });
    });

    it("looks at the contracts of packages only with all", async () => {
      const text = 'FIND Contract c WHERE c.name == "Context" AS file = c.filepath';
      expect((await query(project, text)).rows).to.deep.equal([]);
      expect((await query(project, text, { all: true })).rows).to.deep.equal([
        { file: "@openzeppelin/contracts/utils/Context.sol" },
      ]);
      expect(await failure(query(project, text, { al: true } as never))).to.include(
        "options has no key 'al'",
      );
    });
  });
}
