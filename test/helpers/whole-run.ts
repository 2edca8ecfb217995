import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";

/** Making files in memory is several times as fast as on a disk. A container's may be tiny, or unable to run programs. */
const HAS_ROOMY_SHM = `[ "$(df -Pk /dev/shm | awk 'NR == 2 { print $4 }')" -gt 2000000 ] && [ -w /dev/shm ] &&
  grep -q ' /dev/shm ' /proc/mounts && ! grep -q ' /dev/shm .*noexec' /proc/mounts`;

export default function setup() {
  // Most tests run the built tools, which start ten times faster than they do under tsx.
  execFileSync(process.execPath, ["--import", "tsx", ".build/build.ts", "--no-types"], { stdio: "inherit" });
  // For what is slow to make, and the same for every test file.
  const shared = mkdtempSync(`${tmpdir()}/toolshed-run-`);
  process.env.TOOLSHED_RUN_DIR = shared;
  if (spawnSync("sh", ["-c", HAS_ROOMY_SHM]).status === 0) process.env.TOOLSHED_MEMORY_DIR = "/dev/shm";
  return () => rmSync(shared, { recursive: true, force: true });
}
