import colors from "picocolors";

import { CredibleError } from "../errors";
import type { TaskContext } from "../project/context";
import type { TaskAction } from "../project/task";
import { DEFAULT_MANIFEST, readManifest } from "../registration/manifest/read";
import { detail } from "../report/run-report";
import { counted, grouped, printable, wrap } from "../report/text";
import { type Verification, verifyEntry } from "./verification";

const FORMAT = "hardhat-credible/verify";
const VERSION = 1;

async function verifyManifest(file: string, context: TaskContext): Promise<Verification[]> {
  const { project, config } = context;
  const { entries } = await readManifest(file, project.root);
  if (entries.length === 0) throw new CredibleError(`${file} lists no assertion. Add one.`);
  await project.compile();
  const { rules } = await (await context.connect()).executionEnv();
  const all: Verification[] = [];
  for (const entry of entries) all.push(await verifyEntry(entry, project, rules, config.target));
  return all;
}

function linesOf(verification: Verification): string[] {
  const {
    contract,
    address,
    file,
    assertion = file,
    id,
    spec,
    size,
    triggers,
    status,
  } = verification;
  const [mark, paint] = status === "success" ? ["✓ ", colors.green] : ["✗ ", colors.red];
  const facts =
    size && `${spec ?? "no spec"}, ${counted(triggers!, "trigger")}, ${grouped(size)} bytes`;
  return [
    ...wrap(`${assertion} on ${contract}${status === "success" ? "" : `: ${status}`}`, mark).map(
      paint,
    ),
    ...detail("adopter", address, "  "),
    ...detail("id", id, "  "),
    ...detail("code", facts || undefined, "  "),
    ...verification.problems.flatMap((problem) => wrap(problem, "  ! ")),
  ];
}

const verify: TaskAction = async (args, context) => {
  const { target, manifest = DEFAULT_MANIFEST } = context.config;
  const file = (args.manifest as string | undefined) ?? manifest;
  let assertions: Verification[] = [];
  let error: string | undefined;
  try {
    assertions = await verifyManifest(file, context);
  } catch (fault) {
    if (!args.json || !(fault instanceof CredibleError)) throw fault;
    error = fault.message;
  }
  const failed = assertions.filter(({ status }) => status !== "success").length;
  const ok = error === undefined && failed === 0;

  if (args.json) {
    const report = {
      format: FORMAT,
      version: VERSION,
      manifest: file,
      target,
      ok,
      error,
      assertions,
    };
    console.log(JSON.stringify(report, undefined, 2));
  } else {
    const total = counted(assertions.length, "assertion");
    const verdict = ok ? `${total} verified` : `${failed} of ${total} failed`;
    const ending = `${printable(file)}: ${verdict}${target ? ` for ${target}` : ""}.`;
    console.log([...assertions.flatMap(linesOf), "", ending].join("\n"));
  }
  return ok ? 0 : 1;
};

export default verify;
