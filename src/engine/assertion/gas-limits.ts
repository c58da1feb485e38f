/** The most gas that a run may use under `pcl test`. */
export const PCL_TEST_GAS = 300_000n;

/** The gas that Phylax's operators give a run. */
export const PRODUCTION_GAS = 3_000_000n;
