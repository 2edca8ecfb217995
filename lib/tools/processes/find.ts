import { programEnv, programRunner } from "../../process/program.ts";
import { UsageError } from "../../text/errors.ts";
import { quote } from "../../text/quote.ts";
import { checkOptions, type FindProcessesOptions, type StopOptions } from "./options.ts";
import { namesOf } from "./names.ts";
import { ownPipeline } from "./pipeline.ts";
import { readAllProcesses, type ProcessInfo } from "./process-table.ts";

const INIT_PID = 1;

/** The results that only `full` let in. */
const matchedByArguments = new WeakSet<ProcessInfo>();
/** The results that were found without `exact`. */
const matchedInPart = new WeakSet<ProcessInfo>();

async function uidOf(user: string): Promise<number> {
  if (/^\d+$/.test(user)) return Number(user);
  const $ = await programRunner();
  const { exitCode, stdout } = await $({ env: programEnv() })`id -u -- ${user}`;
  if (exitCode !== 0) throw new UsageError(`there is no user called ${quote(user)}`);
  return Number(stdout);
}

/** The pids of this process and its ancestors, and init's. */
function ownAncestry(all: ProcessInfo[]): Set<number> {
  const parentOf = new Map(all.map(({ pid, parent }) => [pid, parent]));
  const pids = new Set([INIT_PID, process.ppid]);
  let pid: number | undefined = process.pid;
  while (pid !== undefined) {
    pids.add(pid);
    pid = parentOf.get(pid);
  }
  return pids;
}

/** The processes that may be matched at all. */
function candidates(): ProcessInfo[] {
  const all = readAllProcesses();
  const spared = new Set([...ownAncestry(all), ...ownPipeline(all)]);
  return all.filter(({ pid, parent, words }) => {
    const isKernelThread = words.length === 0;
    return !isKernelThread && !spared.has(pid) && parent !== process.pid;
  });
}

/**
 * The processes with `text` in their name, in the order of their pids. It never returns this process, its ancestors,
 * its children, the rest of its pipeline, init or a kernel thread. It needs Linux.
 *
 * It matches by `full`, `exact` and `user`. It also accepts the options of `stopProcesses`, and refuses any other. With
 * `dryRun`, the results are marked so that `stopProcesses` will not signal them.
 *
 * @example
 * const workers = await findProcesses("worker.py --queue mail", { full: true });
 */
export async function findProcesses(text: string, options: FindProcessesOptions = {}): Promise<ProcessInfo[]> {
  checkOptions("findProcesses", options);
  const { full, exact, user, dryRun, first, grace } = options;
  if (text.trim() === "") {
    throw new UsageError("TEXT is empty, and would match everything", { hint: "Is a shell variable unset?" });
  }
  if (process.platform !== "linux") throw new UsageError("finding processes needs Linux's /proc");
  const uid = user === undefined ? undefined : await uidOf(user);

  const matches = (name: string): boolean => (exact ? name === text : name.includes(text));
  const found: ProcessInfo[] = [];
  for (const info of candidates()) {
    if (uid !== undefined && info.uid !== uid) continue;
    if (namesOf(info).some(matches)) {
      found.push(info);
    } else if (full && matches(info.words.join(" "))) {
      found.push(info);
      matchedByArguments.add(info);
    }
  }
  for (const info of exact ? [] : found) matchedInPart.add(info);
  if (dryRun || first !== undefined || grace !== undefined) {
    for (const info of found) info.foundWith = { dryRun, first, grace };
  }
  return found.sort((one, other) => one.pid - other.pid);
}

function mismatch(problem: string): UsageError {
  return new UsageError(`${problem}, so no signal was sent`, {
    hint: "Give the same options to findProcesses and stopProcesses",
  });
}

/** Refuses an option that went only to the function that does not act on it, where it would just seem to protect. */
export async function refuseMisplacedOptions(processes: readonly ProcessInfo[], options: StopOptions): Promise<void> {
  const { full, user } = options;
  const uid = user === undefined ? undefined : await uidOf(user);
  for (const info of processes) {
    if (uid !== undefined && info.uid !== uid) throw mismatch(`process ${info.pid} does not belong to user ${user}`);
    if (full === false && matchedByArguments.has(info)) throw mismatch(`process ${info.pid} matches only with full`);
    if (options.exact && matchedInPart.has(info)) throw mismatch("exact was given only to stopProcesses");
    for (const key of ["first", "grace"] as const) {
      const isLeftOut = info.foundWith?.[key] !== undefined && options[key] === undefined;
      if (isLeftOut) throw mismatch(`${key} was given only to findProcesses`);
    }
  }
}
