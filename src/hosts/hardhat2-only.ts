// A module of its own, so that it runs before anything that only Hardhat 2 can load.
import { requireHardhat } from "./entries";

requireHardhat(2, "hardhat-credible");
