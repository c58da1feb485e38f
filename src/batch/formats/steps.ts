import { readSignature } from "../input/signature";
import { readSettings, SETTINGS, StepList, stepsIn } from "../steps/read-steps";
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
    const items = stepsIn(root.require("steps"));
    // Signatures have limits, which are to refuse a file before any of it is encoded.
    for (const item of items) {
      const signature = (item.get("send") ?? item.get("assert"))?.get("function");
      if (signature) readSignature(signature);
    }
    for (const item of items) list.add(item);
    return { source: file, ...settings, steps: list.steps, warnings: [] };
  },
};
