import { spawn } from "node:child_process";
import { once } from "node:events";

import { HARDHAT } from "./hardhat";

export interface RunningNode {
  url: string;
  /** All that the process has printed so far. */
  output(): string;
  stop(): Promise<void>;
}

/** The path of a Foundry program itself; its npm launcher would outlive a kill. */
export function foundry(tool: "anvil" | "cast" | "forge"): string {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  const suffix = process.platform === "win32" ? ".exe" : "";
  return require.resolve(`@foundry-rs/${tool}-${process.platform}-${arch}/bin/${tool}${suffix}`);
}

export function startAnvil(args: string[] = []): Promise<RunningNode> {
  return start(foundry("anvil"), ["--port", "0", ...args], process.cwd(), {});
}

export function startHardhatNode(cwd: string, args: string[] = [], env = {}): Promise<RunningNode> {
  const listen = ["--hostname", "127.0.0.1", "--port", "0"];
  return start(process.execPath, [HARDHAT, "node", ...listen, ...args], cwd, env);
}

export function start(
  command: string,
  args: string[],
  cwd: string,
  env: object,
): Promise<RunningNode> {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const closed = once(child, "close");
  const stop = async () => {
    child.kill();
    await closed;
  };
  let output = "";
  let port: string | undefined;
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
        port ??= /(?:Listening on |server at http:\/\/)127\.0\.0\.1:(\d+)\D/.exec(output)?.[1];
        if (port) resolve({ url: `http://127.0.0.1:${port}`, output: () => output, stop });
      });
    }
    closed.then(() => reject(new Error(`The node ended before it listened:\n${output}`)), reject);
  });
}
