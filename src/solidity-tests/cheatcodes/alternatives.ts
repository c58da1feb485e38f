/** What to do in place of the cheatcodes that we lack. The first pattern that fits a name counts. */
const ALTERNATIVES: readonly (readonly [name: RegExp, advice: string])[] = [
  [
    /^(ffi|tryFfi|prompt|read(File|Line|Dir)|parse(Json|Toml)|keyExists)/,
    "Compute or read the value in the Hardhat config, put it in process.env, and take it with vm.envBytes or vm.envString.",
  ],
  [/^(write|serialize)/, "Print the value with console.log, and take it from the --json report."],
  [/^rollFork$/, "Call vm.createSelectFork with the block number or the transaction's hash."],
  [/^transact$/, "Make the call under vm.prank, or replay it with CredibleTestWithBacktesting."],
  [/^rpcUrl/, "Use vm.rpcUrl(name)."],
  [/Broadcast$|^broadcast$/, "Use vm.prank or vm.startPrank."],
  [/^(getCode|deployCode)$/, "Import the contract, and use new or type(C).creationCode."],
  [/^getDeployedCode$/, "Import the contract, and use type(C).runtimeCode."],
  [/^(createWallet|deriveKey|rememberKey)/, "Use forge-std's makeAddrAndKey, or vm.addr(key)."],
  [/^sign(Compact)?$/, "Use vm.sign(privateKey, digest)."],
  [/^getNonce$/, "Use vm.getNonce(address)."],
  [/^random/, "Give the test a parameter, which is then fuzzed."],
  [/^mockCalls$/, "Call vm.mockCall again before each call."],
  [/^mockFunction$/, "Use vm.mockCall, or vm.etch with the other contract's code."],
  [/^expectEmitAnonymous$/, "Use vm.recordLogs and vm.getRecordedLogs."],
  [/StateDiff|Mapping/, "Use vm.record and vm.accesses."],
  [/^(copyStorage|cloneAccount|loadAllocs)$/, "Use vm.etch, vm.store and vm.deal."],
  [/^assumeNoRevert$/, "Make the call in a try, and call vm.assume(false) in its catch."],
  [/GasMetering$/, "Leave it out: a test has 2^30 gas."],
  [/^lastCallGas$|[sS]napshotGas/, "Compare gasleft() before and after the call."],
  [/^computeCreate2Address$/, "Hash 0xff, the deployer, the salt and the initcode's hash."],
  [/^difficulty$/, "Use vm.prevrandao."],
  [/^getChainId$/, "Use block.chainid."],
  [/^setAnomalyScore$/, "Use cl.setAnomalyLevel."],
];

export function alternativeTo(name: string): string | undefined {
  return ALTERNATIVES.find(([pattern]) => pattern.test(name))?.[1];
}
