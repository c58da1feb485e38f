/**
 * What Phylax's docs promise and its executor does not do. By default each works and adds its
 * warning to the verdict; in strict mode we do as the executor does. docs/reference/portability.md has the
 * same table.
 */
export const PORTABILITY = {
  noSpec: (cheatcode: string) =>
    `calls ph.${cheatcode} without registering a spec. Phylax would take it for Legacy and revert; ` +
    "call registerAssertionSpec in the constructor.",
  legacyUnderReshiram: (cheatcode: string) =>
    `calls the Legacy-only ph.${cheatcode} under the Reshiram spec. Phylax would revert.`,
  store: (cheatcode: string) =>
    `calls ph.${cheatcode}. Phylax has removed the persistent store and would revert.`,
  renamedFork: (cheatcode: string) =>
    `calls ph.${cheatcode}. Phylax knows it only as ph.${cheatcode.replace("State", "Tx")} and would revert.`,
  constructorContract: (address: string) =>
    `uses ${address}, which its constructor created. On Phylax that contract has no code during a run.`,
  foreignCalldata: (address: string) =>
    `asks for a call to ${address}, which is no adopter. Phylax would give it that call with empty ` +
    "calldata, which matters only if it looks at the calldata.",
  failedCalls: (cheatcode: string) =>
    `meets a failed call in ph.${cheatcode}. Phylax keeps no failed calls and would leave it out.`,
} as const;

export type PortabilityCase = keyof typeof PORTABILITY;
