import { readSettings, SETTINGS, StepList, stepsIn } from "../read-steps";
import { requireVersion } from "./envelope";
import type { Format } from "./format";

/** The YAML or JSON that people write. */
export const steps: Format = {
  title: "batch file",
  markers: ["steps"],
  read({ file, root }) {
    requireVersion(root.allow(["version", ...SETTINGS, "steps"]));
    const { deployment, ...settings } = readSettings(root);
    const list = new StepList(deployment);
    for (const item of stepsIn(root.require("steps"))) list.add(item);
    return { source: file, ...settings, steps: list.steps, warnings: [] };
  },
};
