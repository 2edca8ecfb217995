// The names that a process goes by. The kernel's own is cut short, and for a script it may be the interpreter's.
import type { ProcessInfo } from "./process-table.ts";

const KERNEL_NAME_BYTES = 15;
const INTERPRETER = /^(([bd]?a|z|k)?sh|(python|perl|ruby|php|lua|tclsh)[\d.]*|node(js)?)$/;
/** After `sh -c`, the next word is code. */
const CODE_FLAG = /^-[a-z]*c$/;

function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A script that was run as a program follows its interpreter, with the path by which it was found. */
function scriptName({ name, words: [program = "", ...rest] }: ProcessInfo): string | undefined {
  const position = rest.findIndex((word) => !word.startsWith("-"));
  const [path, command, nextPath] = position === -1 ? [] : rest.slice(position);
  if (path === undefined || !path.includes("/")) return undefined;
  const isKernelsName = Buffer.byteLength(name) === KERNEL_NAME_BYTES && fileName(path).startsWith(name);
  if (isKernelsName) return fileName(path);
  // Through `env`, the kernel's name is the interpreter's. An editor with the script open must not match.
  if (!INTERPRETER.test(fileName(program)) || CODE_FLAG.test(rest[position - 1] ?? "")) return undefined;
  return fileName(fileName(path) === "toolshed" && command === "run" && nextPath ? nextPath : path);
}

export function namesOf(info: ProcessInfo): string[] {
  // A process that sets its own title has its arguments in the first word too.
  const [program = ""] = info.words.join(" ").split(" ", 1);
  const others = [fileName(program), scriptName(info) ?? ""];
  const isCutShort = others.some((other) => other !== info.name && other.startsWith(info.name));
  return isCutShort && Buffer.byteLength(info.name) === KERNEL_NAME_BYTES ? others : [info.name, ...others];
}
