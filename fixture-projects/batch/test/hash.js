const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { SAFES, deploySafe, executeSafeFile, safeCallOf } = require("../treasuries");
const { PAYEE, batch, file, readJson, safeFile, starting } = require("./support");

describe("batch hash", () => {
  let safes;
  starting(
    async () => ({ "1.4.1": await deploySafe("1.4.1"), "1.3.0": await deploySafe("1.3.0") }),
    (world) => (safes = world),
  );

  const payment = { to: PAYEE, value: "5", data: "0x1234" };
  const hashesIn = ({ output }) =>
    ["Domain hash", "Message hash", "safeTxHash"].map(
      (name) => new RegExp(`^${name}: +(0x\\w{64})$`, "m").exec(output)[1],
    );

  async function hashesOf(safe, { to, value, data, operation }, nonce) {
    const args = [
      to,
      value,
      data,
      operation,
      0,
      0,
      0,
      ethers.ZeroAddress,
      ethers.ZeroAddress,
      nonce,
    ];
    const signed = await safe.encodeTransactionData(...args);
    const halves = [ethers.dataSlice(signed, 2, 34), ethers.dataSlice(signed, 34)];
    return [...halves, await safe.getTransactionHash(...args)];
  }

  for (const [version, { callOnly }] of Object.entries(SAFES)) {
    for (const [what, transactions] of [
      ["a single call", [payment]],
      ["a batch", [payment, { ...payment, value: "6" }]],
    ]) {
      it(`gives the hashes of a real Safe ${version} for ${what}, with and without a network`, async () => {
        const safe = safes[version];
        const args = { file: safeFile(safe, ...transactions), nonce: "7" };
        const expected = await hashesOf(safe, safeCallOf(transactions, callOnly), 7);
        expect(hashesIn(await batch("hash", args))).to.deep.equal(expected);
        await rpc("hardhat_setCode", safe.target, "0x");
        expect(hashesIn(await batch("hash", { ...args, safeVersion: version }))).to.deep.equal(
          expected,
        );
        await expect(batch("hash", args)).to.be.rejectedWith(/is not a Safe/);
      });
    }

    it(`reads the nonce from a Safe ${version}, which then logs that safeTxHash`, async () => {
      const safe = safes[version];
      await helpers.setBalance(safe.target, 10);
      const source = safeFile(safe, payment);
      await executeSafeFile(safe, readJson(source));
      expect((await batch("hash", { file: source, nonce: "0" })).output).to.contain(
        "can no longer run",
      );
      expect((await batch("simulate", { file: source })).status).to.equal(0);
      const [, , safeTxHash] = hashesIn(await batch("hash", { file: source }));
      await expect(executeSafeFile(safe, readJson(source)))
        .to.emit(safe, "ExecutionSuccess")
        .withArgs(safeTxHash, 0);
    });
  }

  it("hashes a multisend file as it stands, even with one call", async () => {
    const safe = safes["1.3.0"];
    const { text } = await credible.batch({ from: safe }).sendRaw(payment).export("multisend");
    const content = JSON.parse(text);
    expect(hashesIn(await batch("hash", { file: file(content) }))).to.deep.equal(
      await hashesOf(safe, content, 0),
    );
  });

  it("takes another library, and warns of one that is not Safe's", async () => {
    const safe = safes["1.3.0"];
    const args = { file: safeFile(safe, payment, payment), safeVersion: "1.3.0+L2", nonce: "0" };
    expect((await batch("hash", args)).output).to.contain("may also use the MultiSendCallOnly");
    const hashed = await batch("hash", { ...args, multiSend: PAYEE });
    expect(hashed.output).to.contain("not one of Safe's MultiSend libraries");
    expect(hashesIn(hashed)).to.deep.equal(
      await hashesOf(safe, safeCallOf([payment, payment], PAYEE), 0),
    );
  });

  it("refuses to guess a nonce, a chain or the rules of another version", async () => {
    const source = file({ from: PAYEE, steps: [{ send: payment }] });
    const offline = { file: source, safeVersion: "1.4.1", nonce: "0", chainId: "137" };
    expect((await batch("hash", offline)).output).to.contain("0.000000000000000005 POL");
    for (const [change, pattern] of [
      [{ nonce: undefined }, /Add --nonce/],
      [{ chainId: undefined }, /Add --chain-id/],
      [{ safeVersion: "1.1.1" }, /1\.3\.0, 1\.4\.1, 1\.5\.0 only/],
      [{ file: safeFile(safes["1.4.1"], payment) }, /the file is for chain 31337/],
      [
        { file: file({ targets: [PAYEE], values: [0], payloads: ["0x"], delay: 1 }) },
        /no Safe signs/,
      ],
    ]) {
      await expect(batch("hash", { ...offline, ...change })).to.be.rejectedWith(pattern);
    }
  });
});
