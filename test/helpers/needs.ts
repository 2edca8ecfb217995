import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

/** The options of a test that belongs to `npm run test:system`. */
export const SYSTEM = { tags: ["system"] };

/** Every Debian has these, though other systems may not. */
const BASE_PROGRAMS = /^(bash|dash|sh|gzip|script|prlimit|setpriv|b2sum|md5sum|sha\d+sum)$/;

/** For what cannot be known by its name on the PATH. */
const CHECKS = {
  convert: "convert -version | grep -q ImageMagick",
  "python3-dotenv": "/usr/bin/python3 -c 'import dotenv'",
};

const answers = new Map();

function works(command) {
  if (!answers.has(command)) answers.set(command, spawnSync("sh", ["-c", command], { env: { PATH } }).status === 0);
  return answers.get(command);
}

/** It fails on every machine, so that `npm test` cannot come to depend on what its author has installed. */
function refuseUnlessSystem({ task }, what) {
  if (!task.tags?.includes("system")) throw new Error(`This test needs ${what}, so give it the option SYSTEM`);
}

/** Skips the test unless all of these programs are installed. */
export function needs(context, ...programs) {
  for (const program of programs) {
    if (!BASE_PROGRAMS.test(program)) refuseUnlessSystem(context, program);
    const check = CHECKS[program] ?? `test -x "$(command -v ${program})"`;
    context.skip(!works(check), `${program} is not installed`);
  }
}

/** Skips the test unless it can make mount and network namespaces of its own. */
export function needsNamespaces(context) {
  refuseUnlessSystem(context, "root");
  const canUnshare = process.getuid?.() === 0 && works("unshare --mount --net true");
  context.skip(!canUnshare, "making namespaces needs root on Linux");
}

/** The path of an outside sample, or a skip. */
export function sample(context, path) {
  refuseUnlessSystem(context, "the outside samples");
  context.skip(!process.env.TOOLSHED_SAMPLES, "TOOLSHED_SAMPLES does not name the folder of outside samples");
  return join(process.env.TOOLSHED_SAMPLES, path);
}
