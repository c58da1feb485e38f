import { checksummed } from "../chain/checksum";
import type { Rules } from "../chain/rules";
import { DeploymentError, NoTriggersError } from "../engine/assertion/deploy";
import type { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import { CredibleError } from "../errors";
import type { Target } from "../project/config";
import type { Project } from "../project/project";
import type { ManifestEntry } from "../registration/manifest/read";
import { assertionId, resolveEntry } from "../registration/manifest/resolve";
import { assertionWarnings, buildAssertion, targetProblem } from "../registration/solidity";

/** The first five are pcl's. */
export type VerificationStatus =
  | "success"
  | "deployment_failure"
  | "no_triggers"
  | "missing_assertion_spec"
  | "invalid_assertion_spec"
  | "invalid_entry"
  | "faulty_assertion";

/** What `credible verify` finds for one entry of a manifest. */
export interface Verification {
  readonly contract: string;
  readonly address: string;
  readonly file: string;
  readonly assertion?: string;
  readonly id?: string;
  readonly spec?: string;
  /** Of the runtime code, in bytes. */
  readonly size?: number;
  readonly triggers?: number;
  readonly status: VerificationStatus;
  readonly problems: readonly string[];
}

function judged(assertion: SolidityAssertion, target?: Target): [VerificationStatus, string[]] {
  const warnings = assertionWarnings(assertion);
  if (assertion.deployment.spec === undefined) {
    const missing = `${assertion.name} registers no spec, which pcl refuses. Call registerAssertionSpec in its constructor.`;
    return ["missing_assertion_spec", [missing, ...warnings]];
  }
  const refused = targetProblem(assertion, target);
  if (refused !== undefined) return ["invalid_assertion_spec", [refused, ...warnings]];
  return [warnings.length > 0 ? "faulty_assertion" : "success", warnings];
}

export async function verifyEntry(
  entry: ManifestEntry,
  project: Project,
  rules: Rules,
  target?: Target,
): Promise<Verification> {
  const head = {
    contract: entry.adopterName,
    address: checksummed(entry.adopter),
    file: entry.file,
  };
  const placed = (problem: string): string => `${entry.place()}: ${problem}`;
  let known = {};
  try {
    const { source } = await resolveEntry(entry, project);
    known = { assertion: source.name, id: assertionId(source.creationCode) };
    const assertion = await buildAssertion(source, rules);
    const { spec, runtimeSize: size, bindings } = assertion.deployment;
    const [status, problems] = judged(assertion, target);
    const facts = { spec, size, triggers: bindings.length };
    return { ...head, ...known, ...facts, status, problems: problems.map(placed) };
  } catch (error) {
    if (!(error instanceof CredibleError)) throw error;
    if (!(error instanceof DeploymentError))
      return { ...head, status: "invalid_entry", problems: [error.message] };
    const status = error.cause instanceof NoTriggersError ? "no_triggers" : "deployment_failure";
    return { ...head, ...known, status, problems: [placed(error.message)] };
  }
}
