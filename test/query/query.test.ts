import { useProjectCopy } from "../support/project-copy";
import { describeAnalysis } from "./suites/analysis";
import { describeCommands } from "./suites/commands";
import { describeDialect } from "./suites/dialect";
import { describeHoles } from "./suites/holes";
import { useCodebase } from "./support";

// These suites share one file, and so one compile of the fixture.
describe("queries", () => {
  const root = useProjectCopy("query", "all");
  const codebase = useCodebase(root);

  describeAnalysis(root, codebase);
  describeDialect(codebase);
  describeHoles(root, codebase);
  describeCommands(root);
});
