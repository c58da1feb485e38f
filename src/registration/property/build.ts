import path from "node:path";

import { id, type Interface } from "ethers";

import type { Address } from "../../chain/hex";
import type { Registration } from "../../engine/registration";
import { CredibleError } from "../../errors";
import type { AddressLike, PropertyOptions } from "../../project/options";
import type { Project } from "../../project/project";
import { didYouMean, type SourceText } from "../../project/syntax";
import { readTextFile } from "../../project/text-file";
import { type Catalog, catalogOf } from "../../report/catalog";
import { abiOf, resolveAddress } from "../address";
import { show } from "../fields";
import { COMMON_TYPES, compile, contractVariables } from "./compile/compile";
import { contractOf, refuse } from "./compile/scope";
import type { Contract } from "./program";
import { typesNamedIn } from "./project-types";
import { PropertyAssertion } from "./property-assertion";
import { MOST_CHARACTERS, parseSpecification } from "./syntax/parse";
import type { Declaration, Specification } from "./syntax/tree";

const PACKAGE = "hardhat-credible/";
const PACKAGE_ROOT = path.join(__dirname, "..", "..", "..");
/** What errors call a specification that was given as text. */
const UNNAMED = "property";

/** The text of a property, from wherever it was given. */
async function sourceOf(given: PropertyOptions["property"], root: string): Promise<SourceText> {
  if (typeof given !== "string")
    return { file: given.file, text: given.text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") };
  if (/\n|\b(vars|spec|inv)\s*:/.test(given)) return sourceOf({ file: UNNAMED, text: given }, root);
  if (!/\.spec$/i.test(given)) {
    throw new CredibleError(
      `The property ${show(given)} is neither the path of a .spec file nor a specification, ` +
        'which begins with "vars:".',
    );
  }
  const file = given.startsWith(`${PACKAGE}properties/`)
    ? path.join(PACKAGE_ROOT, given.slice(PACKAGE.length))
    : path.resolve(root, given);
  return { file: given, text: await readTextFile(file, { maxBytes: 4 * MOST_CHARACTERS }) };
}

/** The ABI that the contract came with, or else that of the artifact which its type names. */
function abiFor(
  source: SourceText,
  [{ type }, typeName]: [Declaration, string],
  given: AddressLike,
  { contracts }: Catalog,
): Interface {
  const own = abiOf(given);
  if (own) return own;
  const [first, ...others] = contracts.filter(({ name }) => name === typeName);
  const remedy = "Give the contract itself, or { address, abi }, in place of its address.";
  if (first === undefined) {
    const guess = didYouMean(typeName, new Set(contracts.map(({ name }) => name)));
    refuse({ source }, type, `the project has no contract ${typeName}.${guess} ${remedy}`);
  }
  if (others.some(({ abi }) => abi.formatJson() !== first.abi.formatJson()))
    refuse({ source }, type, `the project has several contracts named ${typeName}. ${remedy}`);
  return first.abi;
}

async function bindContracts(
  source: SourceText,
  specification: Specification,
  { adopter, bind = {} }: PropertyOptions,
  catalog: Catalog,
): Promise<Contract[]> {
  const [first, ...others] = contractVariables(specification);
  if (first === undefined) {
    const reason = 'the adopter needs a contract variable, as in "vars: Vault vault".';
    refuse({ source }, specification.declarations[0]!.type, reason);
  }
  const names = others.map(([{ name }]) => name.text);
  const stray = Object.keys(bind).find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new CredibleError(
      `bind has ${show(stray)}, but ${source.file} takes ${names.join(", ") || "nothing"} from it. ` +
        `The adopter stands for ${first[0].name.text}.`,
    );
  }
  const contracts = [contractOf(first[0].name.text, abiFor(source, first, adopter, catalog))];
  for (const variable of others) {
    const [{ name, type }, typeName] = variable;
    const given = Object.hasOwn(bind, name.text) ? bind[name.text] : undefined;
    if (given === undefined) {
      const guess = didYouMean(typeName, COMMON_TYPES);
      const reason = `${typeName} is taken for a contract, so bind must give ${name.text}.${guess}`;
      refuse({ source }, type, reason);
    }
    const address = await resolveAddress(`bind.${name.text}`, given);
    contracts.push(contractOf(name.text, abiFor(source, variable, given, catalog), address));
  }
  return contracts;
}

/** The fields of a registration that come from a property, and what to tell the user of it. */
export async function buildProperty(
  options: PropertyOptions,
  adopter: Address,
  project: Project,
): Promise<{ registration: Omit<Registration, "gasLimit">; warnings: readonly string[] }> {
  const source = await sourceOf(options.property, project.root);
  const specification = parseSpecification(source);
  const catalog = await catalogOf(project);
  const contracts = await bindContracts(source, specification, options, catalog);
  const types = await typesNamedIn(source.text, catalog, project);
  const program = compile(source, specification, { contracts, types });

  const name = path.basename(source.file).replace(/\.spec$/i, "");
  const assertion = new PropertyAssertion(name, program, adopter);
  const identity = [adopter, source.text, contracts.map(({ address }) => address)];
  const registration = {
    id: id(JSON.stringify(identity)).slice(0, 34),
    label: options.label ?? name,
    adopter,
    adopterAbi: contracts[0]!.abi,
    assertion,
    bindings: assertion.bindings,
  };
  return { registration, warnings: program.warnings };
}
