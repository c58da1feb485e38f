import fs from "node:fs";
import path from "node:path";

import { FunctionFragment, id, Interface, MaxInt256, MaxUint256, MinInt256, N } from "ethers";

import { FORGE_STD } from "./foundry-project";

/** The functions of forge-std's Vm whose names match. */
export function vmFunctions(names: RegExp): FunctionFragment[] {
  const source = fs.readFileSync(path.join(FORGE_STD, "Vm.sol"), "utf8");
  return [...source.matchAll(/^ +function (\w+)\(([^)]*)\)/gm)]
    .filter(([, name]) => names.test(name))
    .map(([, name, parameters]) =>
      FunctionFragment.from(
        `${name}(${parameters
          .replace(/\s+/g, " ")
          .trim()
          .replace(/\berror$/, "message")})`,
      ),
    );
}

const ADDRESS = "0xabcdefabcdefabcdefabcdefabcdefabcdefabcd";

/** Two different values of each type, the smaller first. */
const PAIRS = {
  bool: [false, true],
  uint256: [1000n, 1100n],
  int256: [-1000n, 50n],
  address: [`0x${"1".repeat(40)}`, ADDRESS],
  bytes32: [id("a"), id("b")],
  string: ["a", "bé"],
  bytes: ["0x", "0x00ff"],
};

function valuesOf(type: string): unknown[] {
  const pair = PAIRS[type.replace("[]", "")];
  return type.endsWith("[]") ? [[pair[0]], pair] : pair;
}

function assertCases({ name, inputs }: FunctionFragment): unknown[][] {
  const [low, high] = valuesOf(inputs[0].type);
  const extras = {
    maxDelta: 100n,
    maxPercentDelta: 95n * 10n ** 15n,
    decimals: 3n,
    message: "why",
  };
  const hasMessage = inputs.at(-1)!.name === "message";
  const extremes = inputs[0].type === "int256" ? [MinInt256, MaxInt256] : [0n, MaxUint256];
  const operands = [
    [low, high],
    [high, low],
    ...(hasMessage ? [] : [[low, low]]),
    ...(/^assertApproxEq...$/.test(name) && !hasMessage
      ? [[0n, 0n], [1n, 0n], [1n, 1000n], extremes]
      : []),
  ];
  return operands.map((pair) => inputs.map((input, at) => extras[input.name] ?? pair[at]));
}

const VARIABLES = {
  bool: ["true", "FALSE", "1"],
  uint256: ["12", "0xff", "1e18", "1.5 ether", "2gwei", "-1", "1.5", `${MaxUint256 + 1n}`, ""],
  int256: ["-12", "+3", `${MaxInt256 + 1n}`],
  address: [ADDRESS, ADDRESS.slice(2), "0x12"],
  bytes32: [id("a"), "0x12"],
  string: ["a b", ""],
  bytes: ["0x00FF", "00ff", "0x0", ""],
};

const SUFFIXES = { uint256: "Uint", int256: "Int" };

function variableCases(type: string): [string, unknown[]][] {
  const reader = `env${SUFFIXES[type] ?? type[0].toUpperCase() + type.slice(1)}`;
  const [fallback] = PAIRS[type];
  const reads = (name: string): [string, unknown[]][] => [
    [`${reader}(string)`, [name]],
    [`envOr(string,${type})`, [name, fallback]],
  ];
  const [first, second] = VARIABLES[type];
  return [
    ...reads("CREDIBLE_UNSET"),
    ...VARIABLES[type].flatMap((text) => [
      ["setEnv(string,string)", ["CREDIBLE_ONE", text]],
      ...reads("CREDIBLE_ONE"),
    ]),
    ["setEnv(string,string)", ["CREDIBLE_LIST", `${first}; ${second}`]],
    [`${reader}(string,string)`, ["CREDIBLE_LIST", ";"]],
    [`envOr(string,string,${type}[])`, ["CREDIBLE_LIST", ";", []]],
    [`envOr(string,string,${type}[])`, ["CREDIBLE_UNSET", ";", [fallback]]],
  ];
}

/** Calls of the cheatcodes that need no contract, as signature and arguments. */
export const CALLS: [string, unknown[]][] = [
  ...vmFunctions(/^assert/).flatMap((fragment) =>
    assertCases(fragment).map((args) => [fragment.format(), args]),
  ),
  ...vmFunctions(/^toString$/).flatMap((fragment) =>
    valuesOf(fragment.inputs[0].type).map((value) => [fragment.format(), [value]]),
  ),
  ...[0n, 1n, N - 1n, N].flatMap((key) => [
    ["addr(uint256)", [key]],
    ["sign(uint256,bytes32)", [key, id("digest")]],
  ]),
  ...Object.keys(VARIABLES).flatMap(variableCases),
] as never;

/** The calls as the variables that the fixture reads. One variable can hold only so much. */
export function callsAsEnvironment(): Record<string, string> {
  const encoded = CALLS.map(([signature, args]) =>
    new Interface([`function ${signature}`]).encodeFunctionData(signature, args),
  );
  const variables = {};
  for (let at = 0; at * 100 < encoded.length; at++) {
    variables[`CALLS_${at}`] = encoded.slice(at * 100, (at + 1) * 100).join();
  }
  return variables;
}
