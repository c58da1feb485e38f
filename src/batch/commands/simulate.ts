import type { TaskAction } from "../../project/task";
import { settingFor } from "../simulation/setting";
import { simulateBatch } from "../simulation/simulate";
import { batchOf, compileAssertions, optionField } from "./arguments";
import { printSimulation } from "./print-simulation";

const simulate: TaskAction = async (args, context) => {
  const { batch } = await batchOf(args);
  await compileAssertions(context);
  const setting = await settingFor(context, (name) => optionField(args, name));
  const simulated = await simulateBatch(batch, setting);
  await printSimulation(batch, simulated, context);
  return simulated.simulation.ok ? 0 : 1;
};

export default simulate;
