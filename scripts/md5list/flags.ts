import { flag, stdoutFile, type Args, type Context } from "../../lib/script/mod.ts";
import { ALGORITHMS } from "../../lib/tools/checksum/algorithms.ts";
import type { BatchOptions } from "../../lib/tools/checksum/hashing/options.ts";
import { FORMATS } from "../../lib/tools/checksum/lists/formats.ts";

export const flags = {
  recursive: flag.list("Hash the files under PATH (default: read file names from stdin)", {
    short: "r",
    placeholder: "PATH",
  }),
  exclude: flag.exclude,
  null: flag.toggle("Names on stdin are separated by NUL", { short: "0" }),
  // These two have no `default`, since an existing list decides.
  format: flag.choice("Write the list as tsv (default), gnu, bsd or json", FORMATS, { placeholder: "FORMAT" }),
  algorithm: flag.choice("md5 (default), sha1, sha256, sha512, sha3-256, blake2b, crc32 ...", ALGORITHMS, {
    short: "a",
  }),
  resume: flag.toggle("Skip the names already in OUTFILE"),
  update: flag.input("Create LIST, or update it to match the files under -r", {
    short: "u",
    placeholder: "LIST",
    conflicts: ["check", "resume", "null"],
  }),
  dryRun: flag.dryRun,
  force: flag.toggle("Let --update drop more than half of LIST", { advanced: true }),
  check: flag.list("Verify the files in LIST. With -r, also find new and moved files", {
    short: "c",
    placeholder: "LIST",
    conflicts: ["resume", "null"],
    valueIsOptional: true,
  }),
  beside: flag.toggle("With --check, look for each list's files in its own folder", { conflicts: ["directory"] }),
  history: flag.input("Show the lines that updates have taken out of LIST", {
    placeholder: "LIST",
    conflicts: ["check", "update", "resume", "recursive"],
  }),
  ignoreMissing: flag.toggle("With --check, skip files that are missing"),
  strict: flag.toggle("Accepted as in md5sum. A malformed line always fails", { advanced: true }),
  warn: flag.toggle("Accepted as in md5sum. A malformed line is always named", { short: "w", advanced: true }),
  status: flag.toggle("With --check, print nothing and only set the exit code", { advanced: true }),
  directory: flag.input("Look for the files in DIR", { short: "C", placeholder: "DIR" }),
  json: flag.json,
  jobs: flag.jobs,
  sequential: flag.toggle("Read one file at a time, for spinning disks", { advanced: true }),
  verbose: flag.toggle("Log each file on stderr", { short: "v", advanced: true }),
};

export type Md5listArgs = Args<["operands..."], typeof flags>;

export function hashOptions({ directory, jobs, sequential }: Md5listArgs, { signal }: Context): BatchOptions {
  return { cwd: directory, jobs, sequential, skip: stdoutFile(), signal };
}
