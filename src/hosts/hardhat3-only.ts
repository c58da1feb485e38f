// What `require("hardhat-credible/hardhat3")` loads. A Hardhat 2 config is always required.
import { CredibleError } from "../errors";
import { requireHardhat } from "./entries";

requireHardhat(3, "hardhat-credible/hardhat3");
throw new CredibleError('"hardhat-credible/hardhat3" is an ES module. Load it with import.');
