import { describeHardhatNode } from "./hardhat-node";
import { describeRemoteNetworks } from "./remote-networks";
import { describeAgainstPlainHardhat } from "./plain-hardhat";
import { useProjectCopy } from "../support/project-copy";

// These suites share one compiled project, so they run from one file.
describe("nodes in other processes", () => {
  const project = useProjectCopy("enforcement", "nodes");

  describeHardhatNode(project);
  describeRemoteNetworks(project);
  describeAgainstPlainHardhat(project);
});
