// Lists all that a program can depend on, one line for each thing, from a built checkout.
import fs from "node:fs";
import path from "node:path";

import ts from "typescript";

import { FORGE_STD } from "../solidity-tests/foundry-project";

const ENTRIES = {
  "hardhat-credible": "dist/index.d.ts",
  "hardhat-credible/hardhat3": "dist/hosts/hardhat3/index.d.mts",
  "hardhat-credible/chai": "dist/chai.d.ts",
};

/** Each export, and the members and literal values of each exported type and of the types in those. */
function types(root: string): string[] {
  const files = Object.values(ENTRIES).map((file) => path.join(root, file));
  const program = ts.createProgram(files, {
    strict: true,
    skipLibCheck: true,
    types: [],
    module: ts.ModuleKind.Node16,
  });
  const checker = program.getTypeChecker();
  const isOurs = (symbol?: ts.Symbol) =>
    symbol?.declarations?.some((node) =>
      node.getSourceFile().fileName.startsWith(path.join(root, "dist")),
    );
  const isHidden = ({ valueDeclaration }: ts.Symbol) =>
    valueDeclaration &&
    ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;

  function members(name: string, type: ts.Type, depth: number): string[] {
    if (type.isUnion()) return type.types.flatMap((each) => members(name, each, depth));
    if (type.isStringLiteral()) return [`${name} = "${type.value}"`];
    if (depth === 0) return [];
    if (checker.isArrayType(type))
      return members(name, checker.getTypeArguments(type as ts.TypeReference)[0], depth);
    return checker
      .getPropertiesOfType(type)
      .filter((member) => isOurs(member) && !isHidden(member))
      .flatMap((member) => [
        `${name}.${member.name}`,
        ...members(`${name}.${member.name}`, checker.getTypeOfSymbol(member), depth - 1),
      ]);
  }

  return Object.keys(ENTRIES).flatMap((entry, at) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[at])!)!)
      .flatMap((symbol) => {
        const target =
          symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const inside = members(symbol.name, checker.getDeclaredTypeOfSymbol(target), 2);
        return [`export ${entry} ${symbol.name}`, ...inside.map((member) => `type ${member}`)];
      }),
  );
}

function tasks(root: string): string[] {
  return require(path.join(root, "dist/api/tasks")).TASKS.flatMap((task: any) => {
    const name = `task ${task.name.join(" ")}`;
    return [
      name,
      ...(task.positionals ?? []).map(
        (each: any, at: number) => `${name} argument ${at} ${each.name}`,
      ),
      ...(task.options ?? []).map((each: any) => `${name} option ${each.name}`),
      ...(task.flags ?? []).map((each: any) => `${name} flag ${each.name}`),
    ];
  });
}

function rpcMethods(root: string): string[] {
  const server = filesIn(path.join(root, "dist/enforcer")).find((file) =>
    file.endsWith("server.js"),
  )!;
  return [...fs.readFileSync(server, "utf8").matchAll(/^ +(credible_\w+):/gm)].map(
    ([, name]) => `rpc ${name}`,
  );
}

function filesIn(folder: string): string[] {
  return (fs.readdirSync(folder, { recursive: true }) as string[]).map((file) =>
    path.join(folder, file),
  );
}

/** What importing each file gives, with all that its contracts inherit. */
function solidity(root: string): string[] {
  const folder = path.join(root, "contracts");
  const sources = filesIn(folder)
    .filter((file) => file.endsWith(".sol"))
    .map(
      (file) => [path.relative(folder, file), { content: fs.readFileSync(file, "utf8") }] as const,
    );
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(sources),
    settings: { outputSelection: { "*": { "": ["ast"] } } },
  };
  const importFile = (name: string) => ({
    contents: fs.readFileSync(path.join(FORGE_STD, name.replace(/^forge-std\//, "")), "utf8"),
  });
  const output = JSON.parse(require("solc").compile(JSON.stringify(input), { import: importFile }));
  const errors = (output.errors ?? []).filter(({ severity }: any) => severity === "error");
  if (errors.length > 0)
    throw new Error(errors.map((error: any) => error.formattedMessage).join(""));

  const ours = sources.map(([file]) => [file, output.sources[file].ast] as const);
  const byId = new Map<number, any>(
    ours.flatMap(([, unit]) => unit.nodes.map((node: any) => [node.id, node])),
  );
  // A struct may move to a base, which changes its qualified name and no program.
  const typeOf = (node: any) => node.typeDescriptions.typeString.replace(/\w+\.(?=\w)/g, "");
  const list = (parameters: any) => `(${parameters.parameters.map(typeOf).join(",")})`;

  function describe(node: any): string[] {
    if (node.visibility === "private" || node.nodeType === "UsingForDirective") return [];
    if (node.members) {
      const fields = node.members.map((each: any) =>
        each.typeName ? `${typeOf(each)} ${each.name}` : each.name,
      );
      // An enum may grow at its end; a struct is encoded whole.
      if (node.nodeType === "EnumDefinition")
        return fields.map((field: string, at: number) => `${node.name}.${field} = ${at}`);
      return [`${node.name} {${fields.join("; ")}}`];
    }
    const returns = node.returnParameters?.parameters.length
      ? ` returns ${list(node.returnParameters)}`
      : "";
    return [(node.name || node.kind) + (node.parameters ? list(node.parameters) : "") + returns];
  }

  return ours.flatMap(([file, unit]) =>
    unit.nodes
      .filter(({ name }: any) => name)
      .flatMap((node: any) => {
        if (node.nodeType !== "ContractDefinition")
          return describe(node).map((each) => `solidity ${file} ${each}`);
        const inherited = node.linearizedBaseContracts
          .flatMap((id: number) => byId.get(id)?.nodes ?? [])
          .filter((member: any) => member.kind !== "constructor" || node.nodes.includes(member));
        return [
          `solidity ${file} ${node.name}`,
          // `Contract.member` finds only what that contract itself declares.
          ...node.nodes.flatMap(describe).map((each: string) => `declared ${node.name}.${each}`),
          ...inherited.flatMap(describe).map((each: string) => `solidity ${node.name}.${each}`),
        ];
      }),
  );
}

export function publicApi(root: string): string[] {
  return [
    ...new Set([...types(root), ...tasks(root), ...rpcMethods(root), ...solidity(root)]),
  ].sort();
}
