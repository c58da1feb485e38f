// SARIF 2.1.0, which code scanning services read.
import type { Row } from "../run";
import type { QueryObject } from "../types";
import { cellText, type Findings, messageOf } from "./findings";

/** In a SARIF message, square brackets make a link and curly ones a placeholder. */
function message(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") };
}

function resultOf(findings: Findings, row: Row, isUnderRoot: (file: string) => boolean): object {
  const locationOf = ({ file, line }: QueryObject): object => ({
    artifactLocation: {
      uri: (isUnderRoot(file) ? file : `node_modules/${file}`)
        .split("/")
        .map(encodeURIComponent)
        .join("/"),
    },
    region: { startLine: line },
  });
  const labelled = row.cells.map((cell, at) => ({
    cell,
    label: `${findings.columns[at]} = ${cellText(cell)}`,
  }));
  const objects = row.cells.filter((cell) => typeof cell === "object");
  // A service shows a result only in a file of the repository.
  const main =
    [row.contract ?? [], objects].flat().findLast(({ file }) => isUnderRoot(file)) ??
    objects.at(-1);
  const text = messageOf(findings, row) || labelled.map(({ label }) => label).join(", ");
  return {
    ruleId: findings.detector.id,
    level: "warning",
    message: message(row.contract ? `${row.contract.name}: ${text}` : text),
    locations: main ? [{ physicalLocation: locationOf(main) }] : [],
    relatedLocations: labelled.flatMap(({ cell, label }, id) =>
      typeof cell === "object"
        ? { id, physicalLocation: locationOf(cell), message: message(label) }
        : [],
    ),
  };
}

export function findingsSarif(
  all: readonly Findings[],
  warnings: readonly string[],
  isUnderRoot: (file: string) => boolean,
): string {
  const detectors = new Map(all.map(({ detector }) => [detector.id, detector]));
  const rules = [...detectors.values()].map(({ id, name, description }) => ({
    id,
    name,
    shortDescription: message(description ?? name ?? id),
  }));
  const notifications = warnings.map((text) => ({ level: "warning", message: message(text) }));
  const run = {
    tool: { driver: { name: "hardhat-credible", rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
    results: all.flatMap((findings) =>
      findings.rows.map((row) => resultOf(findings, row, isUnderRoot)),
    ),
  };
  const schema = "https://json.schemastore.org/sarif-2.1.0.json";
  return `${JSON.stringify({ $schema: schema, version: "2.1.0", runs: [run] }, null, 2)}\n`;
}
