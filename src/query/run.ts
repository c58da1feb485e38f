import { isOwnSource, loadContracts, skippedWarning } from "../analysis/load";
import { getOrAdd, memoized } from "../analysis/memo";
import { Paths } from "../analysis/paths";
import type { Project } from "../project/project";
import { classOf } from "./dialect";
import type { Primitive, Scope } from "./dialect/class";
import { type CodeObject, contractOf, nameOf, rangeOf } from "./dialect/objects";
import type { CompiledQuery } from "./language/compile";
import { type Bindings, search } from "./language/loops";
import { Budget } from "./limits";
import type { QueryCell, QueryObject } from "./types";

/** The contracts that queries look at. */
export interface Codebase extends Pick<Scope, "contracts" | "allContracts"> {
  readonly warnings: readonly string[];
}

export interface Row {
  /** In the order of the columns. */
  readonly cells: readonly QueryCell[];
  /** That of the first object. Rows from inherited code may differ in nothing else. */
  readonly contract?: QueryObject;
}

type Found = Primitive | CodeObject;

export async function loadCodebase(project: Project, all: boolean): Promise<Codebase> {
  const loaded = await loadContracts(project, [...(await project.artifactNames())].sort(), true);
  const isWanted = ({ file }: { file: string }): boolean => all || isOwnSource(project, file);
  const contracts = loaded.contracts.filter(isWanted);
  const warnings = loaded.skipped.filter(isWanted).map(skippedWarning);
  if (contracts.length === 0) {
    const remedy =
      loaded.contracts.length > 0
        ? "Those of packages need the option all."
        : "Is the project compiled?";
    warnings.push(`There is no contract to query. ${remedy}`);
  }
  return { contracts, allContracts: loaded.contracts, warnings };
}

const describe = memoized((object: CodeObject): QueryObject => {
  const { file, line } = rangeOf(object);
  return { class: classOf(object), name: nameOf(object), file, line };
});

const sortKeyOf = memoized((object: CodeObject): (string | number)[] => {
  const { file, offset } = rangeOf(object);
  const contract = contractOf(object);
  return [file, offset, contract.file, contract.definition.name, describe(object).name];
});

function compareKeys(
  a: readonly (Primitive | number)[],
  b: readonly (Primitive | number)[],
): number {
  const at = a.findIndex((part, index) => part !== b[index]);
  return at < 0 ? 0 : a[at]! < b[at]! ? -1 : 1;
}

/** All the rows of a query, sorted. At a limit it throws, and gives none. */
export function runQuery(query: CompiledQuery, codebase: Codebase, seconds?: number): Row[] {
  const budget = new Budget(query.source.file, seconds);
  const scope: Scope = { ...codebase, budget, paths: new Paths(() => budget.step()) };
  const ids = new Map<Found, number>();
  const rows = new Map<string, Found[]>();
  const bindings: Bindings = new Map();
  search(query.loops, bindings, scope, () => {
    const row = query.cells.map((cell) => cell(bindings, scope));
    rows.set(row.map((each) => getOrAdd(ids, each, () => ids.size)).join(), row);
    budget.checkRows(rows.size);
    return false;
  });
  return [...rows.values()]
    .map((row) => ({
      row,
      key: row.flatMap<Primitive | number>((each) =>
        typeof each === "object" ? sortKeyOf(each) : each,
      ),
    }))
    .sort((a, b) => compareKeys(a.key, b.key))
    .map(({ row }) => {
      const first = row.find((each) => typeof each === "object");
      const cells = row.map((each) => (typeof each === "object" ? describe(each) : each));
      return { cells, contract: first && describe(contractOf(first)) };
    });
}

export function keyedByColumn(
  columns: readonly string[],
  { cells }: Row,
): Record<string, QueryCell> {
  return Object.fromEntries(columns.map((column, at) => [column, cells[at]!]));
}
