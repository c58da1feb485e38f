import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { ROOT, run } from "../support/hardhat";

/** Runs a command, and fails with its output unless it succeeds. */
export async function succeed(command: string, args: string[], cwd: string, env = {}) {
  const finished = await run(command, args, cwd, env);
  if (finished.status !== 0) throw new Error(`${command} ${args.join(" ")}\n${finished.output}`);
  return finished;
}

/** A folder outside the checkout, removed after the suite. */
export function useTemporaryFolder(): string {
  const folder = path.join(
    os.tmpdir(),
    `hardhat-credible-${process.pid}-${process.hrtime.bigint()}`,
  );
  before(() => fs.mkdirSync(folder));
  after(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs the built package. No script runs, as a build would disturb the tests running beside this one. */
export async function pack(folder: string): Promise<string> {
  const { stdout } = await succeed(
    "npm",
    ["pack", "--ignore-scripts", "--json", "--pack-destination", folder],
    ROOT,
  );
  return path.join(folder, JSON.parse(stdout)[0].filename);
}

/** Commits the sources as they are now, with nothing built, and gives their git URL. */
export async function gitUrl(folder: string): Promise<string> {
  const repository = path.join(folder, "repository");
  // The tests running beside this one make and remove files among the fixtures.
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const { stdout } = await succeed("git", [...list, ":!fixture-projects"], ROOT);
  for (const file of stdout
    .split("\0")
    .filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
    fs.cpSync(path.join(ROOT, file), path.join(repository, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Sources"]]) {
    await succeed("git", args, repository);
  }
  return `git+file://${repository}`;
}

/**
 * Nothing that was published later is installed, so that somebody else's release cannot fail these
 * tests. Move it on when a lockfile takes a newer package.
 */
const PUBLISHED_BEFORE = "2026-12-20T12:00:00Z";

export function install(project: string, packages: string[], env = {}) {
  const flags = ["--save-dev", "--prefer-offline", "--strict-peer-deps", "--no-audit", "--no-fund"];
  return succeed(
    "npm",
    ["install", ...flags, "--before", PUBLISHED_BEFORE, ...packages],
    project,
    env,
  );
}

/** A package at the version that this checkout has installed in `folder`. */
export function pinned(name: string, folder = ROOT): string {
  return `${name}@${require(path.join(folder, "node_modules", name, "package.json")).version}`;
}
