// Starts a command on another machine. The command goes as the first line of ssh's stdin, so that neither the user's
// login shell, which may be fish or csh, nor a list of processes gets to see its values and its environment.
import type { ChildProcess } from "node:child_process";
import type { Writable } from "node:stream";
import { within } from "../../../process/within.ts";
import { shellQuote } from "../../../text/quote.ts";
import { programPath } from "../../../process/program-path.ts";
import { shellWords, spawn, type Launch } from "../launch.ts";
import type { Settings } from "../options.ts";
import { connectionTo, NO_ASKPASS, SSH_FLAGS, type Connection } from "./connection.ts";

const RUN_FIRST_LINE = `exec sh -c 'read -r line && eval "$line"'`;
const SSH_WHEN_TOLD = 'read -r go <&3 && exec ssh "$@" 3<&-';
const CLIENT_FLAGS = ["-o", "ControlMaster=no", "-o", "BatchMode=yes", "-o", "ClearAllForwardings=yes"];
const STARTED = "toolshed-started-";
const STARTED_LINE = new RegExp(`${STARTED}(\\d+)\n`);
const STARTS_WITHIN_MS = 2000;

function execLine(shell: string, text: string, settings: Settings): string {
  return `exec ${shellWords(shell, text, settings).map(shellQuote).join(" ")}`;
}

function remoteLine(text: string, settings: Settings): string {
  const { cwd, addEnv = {}, shell } = settings;
  const steps: string[] = [];
  if (cwd) steps.push(`cd ${shellQuote(cwd.startsWith("/") ? cwd : `./${cwd}`)} || exit`);
  for (const [name, value] of Object.entries(addEnv)) {
    steps.push(value === undefined ? `unset ${name}` : `export ${name}=${shellQuote(String(value))}`);
  }
  // This write fails if the command was given up while it was on its way.
  steps.push(`echo ${STARTED}$$ >&2 || exit`);
  if (shell === undefined) steps.push(`command -v bash >/dev/null && ${execLine("bash", text, settings)}`);
  steps.push(execLine(typeof shell === "string" ? shell : "sh", text, settings));
  // Every line end is inside single quotes. A shell's IFS starts as a space, a tab and a line end.
  return `${steps.join("; ").replaceAll("\n", `'"\${IFS#??}"'`)}\n`;
}

/** A command's process must exist at once, as a local one does. So until the connection is open, a shell stands in. */
function startSsh({ host, socketPath, isOpen }: Connection): ChildProcess {
  const words = [...SSH_FLAGS, ...CLIENT_FLAGS, "-S", socketPath, "--", host, RUN_FIRST_LINE];
  // Detached, since after Ctrl-C it must still carry the command's last output.
  const options = { env: { ...process.env, ...NO_ASKPASS }, detached: true };
  if (isOpen) return spawn(programPath("ssh")!, words, options);
  return spawn("/bin/sh", ["-c", SSH_WHEN_TOLD, "sh", ...words], {
    ...options,
    stdio: ["pipe", "pipe", "pipe", "pipe"],
  });
}

export function launchOn(host: string, text: string, settings: Settings): Launch {
  const connection = connectionTo(host);
  let isOnItsWay = connection.isOpen;
  const child = startSsh(connection);
  child.stdin?.write(remoteLine(text, settings));
  connection.commands++;
  child.once("close", () => connection.commands--);

  /** What ssh and the login shell have said. It matters only if the command does not start. */
  let preamble = "";
  const gate = child.stdio?.[3] as Writable | undefined;
  gate?.on("error", () => {});
  void connection.opened.then((problem) => {
    if (!gate || gate.writableEnded) return;
    isOnItsWay = problem === undefined;
    preamble = problem ?? "";
    gate.end(isOnItsWay ? "\n" : "");
  });

  let pid: number | undefined;
  let onStarted: () => void;
  const started = new Promise<void>((resolve) => (onStarted = resolve));

  function filterStderr(chunk: Buffer): Buffer {
    if (pid !== undefined) return chunk;
    preamble += chunk.toString("latin1");
    const match = STARTED_LINE.exec(preamble);
    if (!match) return Buffer.alloc(0);
    pid = Number(match[1]);
    onStarted();
    return Buffer.from(preamble.slice(match.index + match[0].length), "latin1");
  }

  async function send(signal: NodeJS.Signals | 0): Promise<boolean> {
    if (isOnItsWay) await within(STARTS_WITHIN_MS, started);
    else gate?.end();
    return pid !== undefined && connection.signal(pid, signal);
  }

  function whyNotRun(): string | undefined {
    if (pid !== undefined) return undefined;
    const lastLine = Buffer.from(preamble, "latin1").toString().trim().split("\n").at(-1);
    return lastLine || "the host gave no answer";
  }

  return { child, send, filterStderr, whyNotRun };
}
