import type { CredibleConfig } from "../project/config";
import type { Project } from "../project/project";

/** What reports draw on to put names to things, and how much they should say. */
export interface ReportContext {
  readonly project: Project;
  readonly config: CredibleConfig;
}
