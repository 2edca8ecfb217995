// md5sum's operands are files to hash, and md5list's one operand is the list to write. This tells which is meant.
import { dirname, extname } from "node:path";
import { quote, shellQuote, statIfPossible, usageError } from "../../lib/script/mod.ts";
import { startsLikeList } from "../../lib/tools/checksum/lists/own-list.ts";
import type { Md5listArgs } from "./flags.ts";

interface Operands {
  roots: string[];
  /** Undefined for stdout. */
  outfile: string | undefined;
}

/** As in `-r *.iso`, where the second of two files happens to be empty. */
function isFromSameGlob(name: string, { recursive: [root, ...others] }: Md5listArgs): boolean {
  if (root === undefined || others.length > 0 || !statIfPossible(root)?.isFile()) return false;
  return extname(name) !== "" && extname(name) === extname(root) && dirname(name) === dirname(root);
}

async function isToBeHashed(name: string, args: Md5listArgs): Promise<boolean> {
  const stats = statIfPossible(name);
  if (stats?.isDirectory()) return true;
  if (!stats?.isFile() || args.resume) return false;
  if (stats.size === 0) return isFromSameGlob(name, args);
  // Names that are piped in need a list to go to, so a file that is no list is a slip.
  const stdin = statIfPossible("/dev/stdin");
  const hasInput = stdin !== undefined && !stdin.isCharacterDevice();
  if (hasInput && args.recursive.length === 0) return false;
  if (await startsLikeList(name, args.algorithm)) return false;
  if (!hasInput) return true;
  const roots = [...args.recursive, name].map((root) => `-r ${shellQuote(root.replace(/^-/, "./-"))}`);
  const problem = `${quote(name)} is not a checksum list, so nothing was added to it`;
  throw usageError(problem, `To hash that file too: toolshed md5list ${roots.join(" ")}`);
}

export async function readOperands(args: Md5listArgs): Promise<Operands> {
  const { recursive, operands, resume } = args;
  const [name = "-"] = operands;
  if (name === "") throw usageError("OUTFILE is an empty name");
  const isStdout = name === "-" || name === "/dev/stdout";
  const areRoots = operands.length > 1 || (!isStdout && (await isToBeHashed(name, args)));
  if (resume && (areRoots || name === "-")) throw usageError("--resume needs the OUTFILE to go on with");
  if (areRoots) return { roots: [...recursive, ...operands], outfile: undefined };
  return { roots: recursive, outfile: isStdout ? undefined : name };
}
