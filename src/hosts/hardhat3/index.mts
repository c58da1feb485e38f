import { definePlugin } from "hardhat/plugins";
import type { HardhatPlugin } from "hardhat/types/plugins";

import { tasks } from "./tasks.mjs";
import "./type-extensions.mjs";

export type * from "../../api/types.js";
export { AssertionViolationError } from "../../enforcer/errors.js";
export { CredibleError } from "../../errors.js";
export type * from "./types.mjs";

const plugin: HardhatPlugin = definePlugin({
  id: "hardhat-credible",
  hookHandlers: {
    config: () => import("./hooks/config.mjs"),
    hre: () => import("./hooks/hre.mjs"),
    network: () => import("./hooks/network.mjs"),
    solidity: () => import("./hooks/solidity.mjs"),
    test: () => import("./hooks/test.mjs"),
  },
  tasks,
});

export default plugin;
