const { credible, ethers, expect, rpc } = require("../../host");
const { deploy, executeSafeFile } = require("../treasuries");
const { PAYEE, batch, call, readJson, safeFile, starting, withAssertions } = require("./support");

const OZ = "@openzeppelin/contracts/build/contracts";
const MAX_UINT96 = 2n ** 96n - 1n;

describe("a batch's effects", () => {
  let token, safe, art, items, managed, spender;
  starting(
    async () => {
      const world = await withAssertions();
      const [art, items] = [
        await ethers.deployContract("Art"),
        await ethers.deployContract("Items"),
      ];
      for (const id of [7, 8]) await art.mint(world.safe, id);
      await items.mint(world.safe, [1, 2], [10, 20]);
      const managed = await ethers.deployContract("Managed", [world.safe]);
      return { ...world, art, items, managed, spender: await ethers.deployContract("Spender") };
    },
    (world) => ({ token, safe, art, items, managed, spender } = world),
  );

  const oddToken = (symbol, cap = 0) => ethers.deployContract("OddToken", [safe, symbol, cap]);
  const everything = () =>
    safeFile(
      safe,
      { to: PAYEE, value: `${10n ** 18n}` },
      call(token, "transfer", [PAYEE, ethers.parseEther("2.5")]),
      call(token, "approve", [PAYEE, ethers.parseEther("4")]),
      call(art, "transferFrom", [safe.target, PAYEE, 7]),
      call(art, "approve", [PAYEE, 8]),
      call(items, "safeBatchTransferFrom", [safe.target, PAYEE, [1, 2], [3, 20], "0x"]),
      call(items, "setApprovalForAll", [PAYEE, true]),
      call(managed, "grantRole", [ethers.id("MINTER_ROLE"), PAYEE]),
      call(managed, "transferOwnership", [PAYEE]),
      call(safe, "changeThreshold", [3]),
    );

  async function guarded(source) {
    const { status, output } = await batch("guard", { file: source });
    expect(status, output).to.equal(0);
    return output;
  }
  const unboundedIn = (output) =>
    /No check bounds:\n((?: +- .*\n)*)/.exec(output)?.[1].match(/(?<=- ).*/g) ?? [];

  it("end a simulation, each before and after", async () => {
    const { output } = await batch("simulate", { file: everything() });
    const [TOK, ART, ITEMS] = [
      `TOK (${token.target})`,
      `ART (${art.target})`,
      `token ${items.target}`,
    ];
    expect(
      /What changes for the Safe:\n([^]*)\n\nEvery step/.exec(output)[1].split("\n"),
    ).to.deep.equal(
      [
        "ETH: 10.0 → 9.0 (-1.0)",
        `${TOK}: 1000.0 → 997.5 (-2.5)`,
        `${ART}: 2 → 1 (-1)`,
        `owner of NFT #7 of ${ART}: ${safe.target} → ${PAYEE}`,
        `ERC-1155 #1 of ${ITEMS}: 10 → 7 (-3)`,
        `ERC-1155 #2 of ${ITEMS}: 20 → 0 (-20)`,
        `allowance of ${PAYEE} for ${TOK}: 0.0 → 4.0 (+4.0)`,
        `approval of ${PAYEE} for all of ${ITEMS}: no → yes`,
        `approval for NFT #8 of ${ART}: none → ${PAYEE}`,
        `owner of ${managed.target}: ${safe.target} → ${PAYEE}`,
        `role MINTER_ROLE of ${PAYEE} on ${managed.target}: no → yes`,
        "Safe threshold: 2 → 3",
      ].map((line) => `  ${line}`),
    );
  });

  it("include gains, and a token that logs nothing, whose symbol stays text", async () => {
    const odd = await oddToken("A\u001b[2J\nETH: 0 → 9");
    const { effects } = await credible
      .batch({ from: safe })
      .send(odd, "transfer", [PAYEE, 1_500_000])
      .send(token, "mint", [safe, 1])
      .simulate();
    expect(effects.map(({ change }) => change)).to.deep.equal([-1_500_000n, 1n]);
    expect(effects[0]).to.include({
      subject: `"A\\u001b[2J\\nETH: 0 → 9" (${odd.target})`,
      before: "1000.0",
      after: "998.5",
    });
  });

  it("each get a check or a warning from guard, and the result executes", async () => {
    const source = everything();
    const output = await guarded(source);
    for (const text of [
      `ownerOf(id: 7) on ${art.target} is ${PAYEE}`,
      `getApproved(id: 8) on ${art.target} is ${PAYEE}`,
      `id: 1) on ${items.target} is at least 7`,
      `owner() on ${managed.target} is ${PAYEE}`,
      `account: ${PAYEE}) on ${managed.target} is true`,
      "Warning: The batch changes the owner of NFT #7",
      "Warning: The batch changes the approval for NFT #8",
      "Warning: The batch changes the Safe's ERC-1155 #1",
      "Warning: The batch changes the Safe's ERC-1155 #2",
      `Warning: The batch leaves an approval of ${PAYEE} for all`,
      `Warning: The batch changes the owner of ${managed.target}`,
      "Warning: The batch changes the role MINTER_ROLE",
    ]) {
      expect(output).to.contain(text);
    }
    expect(unboundedIn(output).join()).not.to.contain("other state");
    await expect(executeSafeFile(safe, readJson(source))).to.emit(safe, "ExecutionSuccess");
  });

  for (const [kind, cap, drawn] of [
    ["caps it at 96 bits", MAX_UINT96, 0],
    ["counts it down", ethers.MaxUint256, 5],
    ["does both", MAX_UINT96, 5],
  ]) {
    it(`include an unlimited allowance of a token that ${kind}`, async () => {
      const odd = await oddToken("ODD", cap);
      const source = safeFile(
        safe,
        call(odd, "approve", [spender.target, ethers.MaxUint256]),
        call(spender, "pull", [odd.target, drawn]),
      );
      expect((await batch("simulate", { file: source })).output).to.contain("0.0 → unlimited\n");
      expect(await guarded(source))
        .to.contain(`${spender.target} an unlimited allowance`)
        .and.not.contain("Allowance too high");
    });
  }

  it("do not call an allowance unlimited that is a part of a huge supply", async () => {
    await token.mint(safe, 2n ** 110n);
    const output = await guarded(safeFile(safe, call(token, "approve", [PAYEE, 2n ** 100n])));
    expect(output)
      .to.contain(`at most ${2n ** 100n}`)
      .and.not.contain("unlimited");
  });

  it("are listed by guard where no check bounds them, even if nothing logs them", async () => {
    const proxy = await deploy(
      require(`${OZ}/TransparentUpgradeableProxy.json`),
      token,
      safe,
      token.interface.encodeFunctionData("name"),
    );
    const slot = await rpc(
      "eth_getStorageAt",
      proxy.target,
      ethers.toBeHex(BigInt(ethers.id("eip1967.proxy.admin")) - 1n),
      "latest",
    );
    const admin = new ethers.Contract(
      ethers.dataSlice(slot, 12),
      require(`${OZ}/ProxyAdmin.json`).abi,
    );
    const output = await guarded(
      safeFile(
        safe,
        { to: PAYEE, value: "1" },
        call(token, "transfer", [PAYEE, 1]),
        call(managed, "setFee", [5]),
        call(admin, "upgradeAndCall", [proxy.target, art.target, "0x"]),
      ),
    );
    expect(unboundedIn(output)).to.deep.equal([
      `the implementation of the proxy ${proxy.target}`,
      `the ETH of ${PAYEE}`,
      `the TOK (${token.target}) of ${PAYEE}`,
      `other state of ${managed.target}: 1 storage slot`,
    ]);
  });
});
