// A list whose only digest names no file is for the file that the list is named after.
import { basename, extname } from "node:path";
import { pathFrom } from "../../../fs/names.ts";
import { statIfPossible } from "../../../fs/stat.ts";
import { NameColumn } from "../columns/name-column.ts";
import { hashBatches } from "../hashing/hash-batches.ts";
import type { HashOptions } from "../hashing/options.ts";
import type { ChecksumEntry } from "../lists/formats.ts";
import { fileOfSidecar } from "../lists/list-name.ts";

/** `md5sum < file | tr -d -` leaves only spaces, or the mark of binary mode. */
const STDIN_NAMES = ["-", "stdin", "", "*"];

/** Whether a name is only what a program calls the input that is piped to it. */
export function meansStdin(name: string, cwd: string | undefined): boolean {
  if (name === "/dev/stdin") return true;
  return STDIN_NAMES.includes(name.trim()) && !statIfPossible(pathFrom(cwd, name));
}

async function hasDigest({ name, algorithm, digest }: ChecksumEntry, { cwd, signal }: HashOptions): Promise<boolean> {
  for await (const { results } of hashBatches(await NameColumn.from([name]), { algorithm, cwd, signal })) {
    if (results[0]?.digest === digest) return true;
  }
  return false;
}

interface SidecarFile {
  name: string;
  /** The file that the list's name stands for, if that is absent and `name` is another. */
  insteadOf?: string;
}

/** The file is beside the list, or else in `cwd`. Undefined if the list is not named after one. */
export async function sidecarFile(
  list: string,
  entry: ChecksumEntry,
  options: HashOptions,
): Promise<SidecarFile | undefined> {
  const besideList = fileOfSidecar(list);
  if (besideList === undefined) return undefined;
  const name = options.cwd === undefined ? besideList : basename(besideList);
  const extension = extname(name);
  if (extension === "" || statIfPossible(pathFrom(options.cwd, name))) return { name };

  // `a.iso.old.sha256` may be for `a.iso`, but `a.tar.gz.sha256` is not for `a.tar`. Only the digest can tell.
  const shorter = name.slice(0, -extension.length);
  const isForShorter = await hasDigest({ ...entry, name: shorter }, options);
  return isForShorter ? { name: shorter, insteadOf: name } : { name };
}
