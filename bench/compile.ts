import { hardhat } from "../test/support/hardhat";

/** Compiles a Hardhat 2 project, or fails with Hardhat's output. */
export async function compile(project: string): Promise<void> {
  const { status, output } = await hardhat(project, ["compile"]);
  if (status !== 0) throw new Error(output);
}
