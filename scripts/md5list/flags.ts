import { flag, stdoutFile, type Args, type Context } from "../../lib/script/mod.ts";
import { ALGORITHMS } from "../../lib/tools/checksum/algorithms.ts";
import type { BatchOptions } from "../../lib/tools/checksum/hashing/options.ts";
import { FORMATS } from "../../lib/tools/checksum/lists/formats.ts";

const making = { group: "To make a list" };
const updating = { group: "To update a list" };
const checking = { group: "To check a list" };
const advanced = true;

export const flags = {
  recursive: flag.list("Hash the files under PATH, not those named on stdin", {
    ...making,
    short: "r",
    placeholder: "PATH",
  }),
  exclude: { ...flag.exclude, ...making },
  null: flag.toggle("Names on stdin are separated by NUL", { ...making, short: "0" }),
  // These two have no `default`, since an existing list decides.
  format: flag.choice("tsv (default), gnu, bsd or json", FORMATS, { ...making, placeholder: "FORMAT" }),
  algorithm: flag.choice("md5 (default), sha1, sha256, sha512, blake2b, crc32 ...", ALGORITHMS, {
    ...making,
    short: "a",
  }),
  resume: flag.toggle("Skip the names already in OUTFILE", { ...making, advanced }),

  update: flag.input("Create LIST, or update it to match the files under -r", {
    ...updating,
    short: "u",
    placeholder: "LIST",
    conflicts: ["check", "resume", "null"],
  }),
  dryRun: { ...flag.dryRun, ...updating },
  force: flag.toggle("Go ahead even if more than half of LIST is dropped", { ...updating, advanced }),
  history: flag.input("Show the lines that updates have taken out of LIST", {
    ...updating,
    placeholder: "LIST",
    conflicts: ["check", "update", "resume", "recursive"],
  }),

  check: flag.list("Verify LIST. With -r, also find new and moved files", {
    ...checking,
    short: "c",
    placeholder: "LIST",
    conflicts: ["resume", "null"],
    valueIsOptional: true,
  }),
  beside: flag.toggle("Look for each list's files in its own folder", { ...checking, conflicts: ["directory"] }),
  ignoreMissing: flag.toggle("Skip files that are missing", checking),
  status: flag.toggle("Print nothing, and only set the exit code", { ...checking, advanced }),
  strict: flag.toggle("Accepted as in md5sum. A malformed line always fails", { ...checking, advanced }),
  warn: flag.toggle("Accepted as in md5sum. A malformed line is always named", { ...checking, short: "w", advanced }),

  directory: flag.input("Look for the files in DIR", { short: "C", placeholder: "DIR" }),
  json: flag.json,
  jobs: flag.jobs,
  sequential: flag.toggle("Read one file at a time, for spinning disks", { advanced }),
  verbose: flag.toggle("Log each file on stderr", { short: "v", advanced }),
};

export type Md5listArgs = Args<["operands..."], typeof flags>;

export function hashOptions({ directory, jobs, sequential }: Md5listArgs, { signal }: Context): BatchOptions {
  return { cwd: directory, jobs, sequential, skip: stdoutFile(), signal };
}
