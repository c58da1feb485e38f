const { credible, ethers, expect, helpers } = require("../../host");
const { DELAY } = require("../treasuries");
const { PAYEE, batch, call, file, safeFile, starting, withAssertions } = require("./support");

const WEEK = 604800;

describe("a timelock operation in a simulation", () => {
  let token, safe, timelock;
  starting(withAssertions, (world) => ({ token, safe, timelock } = world));

  const paying = (value = 1) => credible.batch({ from: timelock }).sendRaw({ to: PAYEE, value });
  const operation = async (options, builder = paying()) =>
    JSON.parse((await builder.export("timelock", options)).text);
  const simulate = (content, options) => batch("simulate", { file: file(content), ...options });
  const send = async (data, value) =>
    (await ethers.getSigners())[0].sendTransaction({ to: timelock, data, value });

  async function fails(content, pattern, options) {
    const { status, output } = await simulate(content, options);
    expect(output).to.match(pattern);
    expect(status).to.equal(1);
  }

  it("fails once its id is scheduled or done, as the timelock would", async () => {
    const content = await operation({ salt: ethers.id("salt") });
    expect((await simulate(content)).status).to.equal(0);
    await fails(content, /has no operation/, { scheduled: true });

    await send(content.scheduleCalldata);
    await expect(send(content.scheduleCalldata)).to.be.reverted;
    await fails(content, new RegExp(`${content.operationId} is already scheduled`));
    expect((await simulate(content, { scheduled: true })).status).to.equal(0);
    expect((await simulate(await operation({ salt: ethers.id("other") }))).status).to.equal(0);

    await helpers.time.increase(DELAY);
    await send(content.executeCalldata);
    await fails(content, /already executed/);
    await fails(content, /already executed/, { scheduled: true });
  });

  it("fails until its predecessor is done", async () => {
    const first = await operation();
    const second = await operation({ predecessor: first.operationId });
    await send(first.scheduleCalldata);
    await fails(second, /predecessor 0x\w+ is not done/);
    await helpers.time.increase(DELAY);
    await send(first.executeCalldata);
    expect((await simulate(second)).status).to.equal(0);
    expect((await paying().simulate()).warnings.join()).to.match(/salt at zero.*already executed/);
  });

  it("runs after its own delay, which must be long enough", async () => {
    const soon = paying().assertTimestamp({ lte: (await helpers.time.latest()) + 2 * DELAY });
    expect((await simulate(await operation({}, soon))).status).to.equal(0);
    const late = await operation({ delay: WEEK }, soon);
    await fails(late, /Step 2 fails/);
    expect((await simulate(late, { at: "+0" })).output).to.contain("--at is earlier");

    const { targets, values, payloads } = late;
    const hasty = { from: timelock.target, targets, values, payloads, delay: "1" };
    await fails(hasty, /needs 3600 or more/);
  });

  it("lets the executor supply the ETH that the timelock lacks", async () => {
    const content = await operation({}, paying("12 ether"));
    await fails(content, /2\.0 ETH more than the timelock has.*--value 2000000000000000000/);
    await fails(content, /too little ETH/, { value: "1 ether" });
    expect((await simulate(content, { value: "2 ether" })).status).to.equal(0);

    await send(content.scheduleCalldata);
    await helpers.time.increase(DELAY);
    await send(content.executeCalldata, ethers.parseEther("2"));
    expect(await ethers.provider.getBalance(PAYEE)).to.equal(ethers.parseEther("12"));
  });

  it("is said not to be simulated when a Safe only schedules it", async () => {
    await timelock.grantRole(await timelock.PROPOSER_ROLE(), safe);
    const { to, data } = call(token, "transfer", [PAYEE, ethers.MaxUint256]);
    const args = [to, 0, data, ethers.ZeroHash, ethers.ZeroHash, DELAY];
    const source = safeFile(safe, call(timelock, "schedule", args));
    const { status, output } = await batch("simulate", { file: source });
    expect(status).to.equal(0);
    expect(output).to.match(/└─ Call transfer.*\(scheduled, not simulated\)/);
    expect(output).to.match(/Warning: .*scheduled here run later, and were not simulated/);
  });
});
