import { discovery } from "./suites/discovery";
import { Stage } from "./support/stage";

describe("backtest", () => {
  const stage = new Stage();
  before(() => stage.open());
  after(() => stage.close());

  describe("discovery", () => discovery(stage));
});
