/** Indexed by the value of credible-std's `AssertionSpec`. */
export const SPECS = ["Legacy", "Reshiram", "Experimental"] as const;

export type Spec = (typeof SPECS)[number];
