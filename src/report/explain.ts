import type { Judgement } from "../engine/judge";
import { type Account, accountOf } from "./account";
import { drawCallTree } from "./call-tree";
import type { AdopterChanges } from "./changes";
import type { ReportContext } from "./report-context";
import { detail, runDetails, type RunReport } from "./run-report";
import { counted, grouped, wrap } from "./text";
import { describeUnguarded } from "./unguarded";

function headline({ status, runs, calls }: Account): string {
  const failed = runs.filter(({ outcome }) => outcome !== "passed").length;
  switch (status) {
    case "violated":
      return `Verdict: violated. ${grouped(failed)} of ${counted(runs.length, "run")} failed.`;
    case "passed":
      return `Verdict: passed, after ${counted(runs.length, "run")}.`;
    case "skipped":
      return "Verdict: skipped. No trigger fired, so nothing was checked.";
    case "reverted":
      if (runs.length > 0) {
        return (
          `Verdict: reverted. ${grouped(failed)} of ${counted(runs.length, "run")} failed. ` +
          `The transaction failed by itself: ${calls.error}`
        );
      }
      return `Verdict: reverted. The transaction failed by itself, so nothing ran: ${calls.error}`;
  }
}

function runLines(run: RunReport): string[] {
  const { name, outcome, reason, gas, logs } = run;
  const indent = "    ";
  return [
    ...(outcome === "passed" ? wrap(name, "  ✓ ") : wrap(`${name}: ${reason}`, "  ✗ ")),
    ...runDetails(run, indent),
    ...detail("gas", gas && `${grouped(gas.used)} of ${grouped(gas.limit)}`, indent),
    ...logs.flatMap((log) => log.split("\n")).flatMap((line) => detail("log", line, indent)),
  ];
}

function item(text: string): string[] {
  return wrap(text, "  ", "      ");
}

function changeLines({ changes, tokens }: AdopterChanges): string[] {
  return [
    ...changes.map(({ what, before, after }) =>
      before === after
        ? `${what}: changed, then back to ${after}`
        : `${what}: ${before} → ${after}`,
    ),
    ...tokens.map(({ token, net }) => `${token} transfers: ${net}`),
  ].flatMap(item);
}

function addressLines({ addresses }: Account): string[] {
  const widest = addresses.reduce((most, { name }) => Math.max(most, name.length), 0);
  return addresses.flatMap(({ name, address }) =>
    item(`${name.padEnd(Math.min(widest, 34))}  ${address}`),
  );
}

/** An account as plain text of 80 columns. */
export function drawAccount(account: Account): string {
  const sections: [title: string, lines: string[]][] = [
    ["Assertions", account.runs.flatMap(runLines)],
    ["Other builders", account.unguarded ? item(describeUnguarded(account.unguarded)) : []],
    ["Calls", drawCallTree(account.calls, "  ")],
    ...account.changes.map((each): [string, string[]] => [
      `Changes to ${each.name}`,
      changeLines(each),
    ]),
    ["console.log", (account.console ?? []).flatMap(item)],
    ["Events", account.events.flatMap(item)],
    ["Warnings", account.warnings.flatMap(item)],
    ["Addresses", addressLines(account)],
  ];
  return [
    wrap(headline(account), "", "  "),
    ...sections
      .filter(([, lines]) => lines.length > 0)
      .map(([title, lines]) => [...wrap(title), ...lines]),
  ]
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

/** The whole account of a judgement, as text. */
export async function explain(judgement: Judgement, { project }: ReportContext): Promise<string> {
  return drawAccount(await accountOf(judgement, project));
}
