// What src/engine/evm/internals.ts takes from ethereumjs beyond its public interface.
import { createEVM, EVM } from "@ethereumjs/evm";
import { expect } from "chai";

import * as internals from "../../src/engine/evm/internals";
import { Memory } from "../../src/engine/evm/memory";
import { Stack } from "../../src/engine/evm/stack";

const moved = (what: string) =>
  `ethereumjs has changed ${what}. Adapt src/engine/evm/internals.ts and what uses it`;
const methodsOf = (object: object) => Object.getOwnPropertyNames(Object.getPrototypeOf(object));

describe("the private parts of ethereumjs", () => {
  let evm: EVM;
  let interpreter: any;

  before(async () => {
    evm = await createEVM();
    interpreter = (await evm.runCode({ code: Uint8Array.of(0) })).runState!.interpreter;
  });

  it("include the gas rules that we call, with as many parameters", () => {
    const arities = { subMemUsage: 4, maxCallGas: 4, updateSstoreGasEIP2200: 6 };
    for (const [name, arity] of Object.entries(arities))
      expect(internals[name]?.length, moved(name)).to.equal(arity);
  });

  it("include the members of the EVM that we replace", () => {
    expect(EVM.prototype, moved("EVM")).to.have.property("runInterpreter");
    expect(evm, moved("EVM")).to.include.keys("journal", "transientStorage");
  });

  it("include an interpreter that we can build and give a frame", () => {
    expect(internals.newInterpreter(evm), moved("Interpreter")).to.be.an.instanceOf(
      interpreter.constructor,
    );
    expect(interpreter, moved("Interpreter")).to.include.keys("_runState", "_env", "_result");
    expect(methodsOf(interpreter), moved("Interpreter")).to.include("lookupOpInfo");
  });

  it("include no state of a frame that we do not know of", () => {
    const fields = (object: object) => Object.keys(object).sort().join(" ");
    expect(fields(interpreter._runState), moved("RunState")).to.equal(
      "blockchain cachedPushes code env gasLeft gasRefund highestMemCost interpreter memory " +
        "memoryWordCount opCode programCounter returnBytes shouldDoJumpAnalysis stack " +
        "stateGasSpilled stateManager validJumps",
    );
    expect(fields(interpreter._env), moved("Env")).to.equal(
      "accessWitness address blobVersionedHashes block callData callValue caller " +
        "chargeCodeAccesses code codeAddress contract createdAddresses depth gasPrice gasRefund " +
        "initialLogs isCreate isStatic origin",
    );
    expect(fields(interpreter._result), moved("RunResult")).to.equal(
      "logs returnValue selfdestruct",
    );
  });

  it("ask no more of a stack and a memory than ours offer", () => {
    const { stack, memory } = interpreter._runState;
    for (const [name, theirs, ours] of [
      ["Stack", stack, new Stack()],
      ["Memory", memory, new Memory()],
    ]) {
      expect(
        methodsOf(theirs).filter((method) => !(method in ours)),
        moved(name),
      ).to.deep.equal([]);
    }
  });
});
