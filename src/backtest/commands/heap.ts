import v8 from "node:v8";

/**
 * A run keeps almost nothing, but V8 lets garbage pile up to four times what is kept before it
 * collects. For the length of `work` it collects at one and a half.
 */
export async function withSmallHeap<Result>(work: () => Promise<Result>): Promise<Result> {
  v8.setFlagsFromString("--heap-growing-percent=50");
  try {
    return await work();
  } finally {
    v8.setFlagsFromString("--heap-growing-percent=0");
  }
}
