import type { JsonFragment, JsonFragmentType } from "ethers";

import type { Contract } from "./build/contract";

/** The functions that forge would run. Those that we cannot run must fail, not go unseen. */
export function testsOf({ abi, bytecode }: Contract): JsonFragment[] {
  if (bytecode === "0x") return [];
  return abi.filter(
    ({ type, name = "" }) =>
      type === "function" && /^(test|invariant|statefulFuzz|table)/.test(name),
  );
}

function typeList(parameters: readonly JsonFragmentType[] = []): string {
  const types = parameters.map(({ type = "", components }) =>
    type.replace(/^tuple/, () => typeList(components)),
  );
  return `(${types.join()})`;
}

/** Written here because ethers throws on a parameter of a function type. */
export function signatureOf({ name = "", inputs }: JsonFragment): string {
  return name + typeList(inputs);
}

/** As in forge, a pattern may match a test's signature or its bare name. */
export function isChosen(test: JsonFragment, pattern?: RegExp): boolean {
  return pattern === undefined || pattern.test(test.name ?? "") || pattern.test(signatureOf(test));
}

const UNSUPPORTED: readonly [signature: RegExp, reason: string][] = [
  [/^(invariant|statefulFuzz)/, "Invariant tests are not supported. See `hardhat credible fuzz`."],
  [/^table/, "Table tests are not supported. Loop over the fixture in a `test*` function."],
  [/^testFail/, "`testFail*` has been removed from forge. Use vm.expectRevert."],
  [/[(,]function/, "Parameters of a function type cannot be fuzzed."],
];

/** Why a test cannot run as it would under forge; nothing when it can. */
export function whyUnsupported({ abi }: Contract, test: JsonFragment): string | undefined {
  if (abi.some((entry) => signatureOf(entry) === "beforeTestSetup(bytes4)")) {
    return "`beforeTestSetup` is not supported. Make its calls at the start of the test.";
  }
  const signature = signatureOf(test);
  return UNSUPPORTED.find(([pattern]) => pattern.test(signature))?.[1];
}
