// The suites share one compiled project and one history on each node, so they run from one file.
import { chains } from "./suites/chains";
import { clients } from "./suites/clients";
import { commands } from "./suites/commands";
import { discovery } from "./suites/discovery";
import { fidelity } from "./suites/fidelity";
import { longRuns } from "./suites/long-runs";
import { providers } from "./suites/providers";
import { stateDiffs } from "./suites/state-diffs";
import { TestNodes } from "./support/test-nodes";

describe("backtest", () => {
  const nodes = new TestNodes();
  before(() => nodes.open());
  after(() => nodes.close());

  describe("discovery", () => discovery(nodes));
  describe("fidelity", () => fidelity(nodes));
  describe("state diffs", () => stateDiffs(nodes));
  describe("chains", () => chains(nodes));
  describe("clients", () => clients(nodes));
  describe("providers", () => providers(nodes));
  describe("long runs", () => longRuns(nodes));
  describe("commands", () => commands(nodes));
});
