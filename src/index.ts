import "./hosts/hardhat2-only";
import "./hosts/hardhat2/plugin";

export type * from "./api/types";
export { AssertionViolationError } from "./enforcer/errors";
export { CredibleError } from "./errors";
