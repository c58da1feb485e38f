import { AssertionViolationError } from "../enforcer/errors";

/** A violation's stack ends at the enforcer's lock. From a host's hook it reaches the line that sent. */
export function pointAtSender(error: unknown): void {
  if (!(error instanceof AssertionViolationError)) return;
  const { stackTraceLimit } = Error;
  // Hardhat and the client alone fill the default of ten frames.
  Error.stackTraceLimit = Math.max(stackTraceLimit, 30);
  Error.captureStackTrace(error, pointAtSender);
  Error.stackTraceLimit = stackTraceLimit;
}
