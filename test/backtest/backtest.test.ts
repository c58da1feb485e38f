// The suites share one compiled project and one history on each node, so they run from one file.
import { commands } from "./suites/commands";
import { discovery } from "./suites/discovery";
import { fidelity } from "./suites/fidelity";
import { longRuns } from "./suites/long-runs";
import { providers } from "./suites/providers";
import { Stage } from "./support/stage";

describe("backtest", () => {
  const stage = new Stage();
  before(() => stage.open());
  after(() => stage.close());

  describe("discovery", () => discovery(stage));
  describe("fidelity", () => fidelity(stage));
  describe("providers", () => providers(stage));
  describe("long runs", () => longRuns(stage));
  describe("commands", () => commands(stage));
});
