// One ssh connection to a host, which commands share. A shell stays open on it, to signal them from.
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { within } from "../../../process/within.ts";
import { onLines, programRunner } from "../../../process/program.ts";
import { pauseLiveLines } from "../../display/live.ts";
import { note } from "../../messages.ts";
import { stderrIsTerminal } from "../../terminal.ts";
import { programPath } from "../../../process/program-path.ts";

/** A signal that is meant for the script must not end ssh, which is needed to stop the remote command. */
const IGNORE_SIGNALS = "trap '' HUP INT QUIT TERM;";
/** These would come from the user's config for an interactive login. */
export const SSH_FLAGS = ["-T", "-o", "RemoteCommand=none", "-o", "ControlPersist=no"];
/** BatchMode does not reach the ssh for a jump host, but this and having no terminal do. */
export const NO_ASKPASS = { SSH_ASKPASS_REQUIRE: "never" };

/** sshd allows ten sessions on a connection by default, and one is the shell. */
const MAX_COMMANDS = 9;
const ANSWER = "toolshed-answer ";
const ANSWER_WITHIN_MS = 2000;
const NEEDS_A_PERSON = /Permission denied|Host key verification failed/;
const REASON_LINES = 3;

const connections = new Set<Connection>();
let socketDirectory: string | undefined;
let socketCount = 0;
/** Hosts ask their questions one at a time. */
let lastLogin: Promise<unknown> = Promise.resolve();

function closeAll(): void {
  for (const connection of connections) connection.close();
  rmSync(socketDirectory!, { recursive: true, force: true });
}

function newSocketPath(): string {
  if (socketDirectory === undefined) {
    // A socket's path has at most 104 bytes, and ssh reads a % in it as its own.
    const parent = /^\/[\w./-]{0,50}$/.test(tmpdir()) ? tmpdir() : "/tmp";
    socketDirectory = mkdtempSync(`${parent}/toolshed-ssh-`);
    process.on("exit", closeAll);
  }
  return `${socketDirectory}/${++socketCount}`;
}

export class Connection {
  readonly host: string;
  readonly socketPath = newSocketPath();
  /** Resolves to the reason if it cannot be made. */
  readonly opened: Promise<string | undefined>;
  /** How many commands are using it. */
  commands = 0;
  isOpen = false;
  #master: ChildProcess | undefined;
  readonly #awaitedAnswers: ((isYes: boolean) => void)[] = [];

  constructor(host: string) {
    this.host = host;
    connections.add(this);
    this.opened = this.#open();
  }

  close(): void {
    this.#master?.kill("SIGKILL");
  }

  /** Signals every process of the session that `pid` leads. False if there is none, or the host does not answer. */
  async signal(pid: number, signal: NodeJS.Signals | 0): Promise<boolean> {
    const name = String(signal).replace(/^SIG/, "");
    // Only pkill finds those that have made a process group of their own, as `timeout` does.
    const answer = this.#ask(`pkill -${name} -s ${pid} || kill -s ${name} -- -${pid} || kill -s ${name} ${pid}`);
    return (await within(ANSWER_WITHIN_MS, answer)) === true;
  }

  /** Whether `command` succeeds in the open shell. */
  #ask(command: string): Promise<boolean> {
    this.#master?.stdin?.write(`{ ${command}; } >/dev/null 2>&1; echo "${ANSWER}$?"\n`);
    return new Promise((resolve) => this.#awaitedAnswers.push(resolve));
  }

  async #open(): Promise<string | undefined> {
    let problem = programPath("ssh") ? await this.#logIn({ mayAsk: false }) : "ssh is not installed";
    if (problem !== undefined && stderrIsTerminal && NEEDS_A_PERSON.test(problem)) {
      const login = lastLogin.then(() => pauseLiveLines(() => this.#logIn({ mayAsk: true })));
      lastLogin = login;
      problem = await login;
    }
    if (problem !== undefined) connections.delete(this);
    return problem;
  }

  async #logIn({ mayAsk }: { mayAsk: boolean }): Promise<string | undefined> {
    const $ = await programRunner();
    const flags = [...SSH_FLAGS, "-o", "ControlMaster=yes", "-S", this.socketPath];
    if (!mayAsk) flags.push("-o", "BatchMode=yes");
    const env = mayAsk ? process.env : { ...process.env, ...NO_ASKPASS };
    const run = $({ prefix: `${IGNORE_SIGNALS} exec `, stdio: "pipe", detached: !mayAsk, env });
    const master = run`ssh ${flags} -- ${this.host} 'exec sh'`;
    this.#watch(master.child!);
    onLines(master, (line) => {
      if (line.includes(ANSWER)) this.#awaitedAnswers.shift()?.(line.endsWith(`${ANSWER}0`));
      else if (mayAsk && !this.isOpen) note(line);
    });

    this.isOpen = (await Promise.race([this.#ask("true"), master])) === true;
    if (this.isOpen) {
      void master.then(() => connections.delete(this));
      return undefined;
    }
    this.#awaitedAnswers.length = 0;
    const { stderr, exitCode } = await master;
    const lines = stderr.trim().split(/\r?\n/).slice(-REASON_LINES);
    return lines.map((line) => line.replace(/^ssh: /, "")).join("; ") || `ssh exited with ${exitCode}`;
  }

  /** An open connection does not keep the script alive. */
  #watch(master: ChildProcess): void {
    this.#master = master;
    master.unref();
    for (const pipe of master.stdio as (Socket | null)[]) pipe?.unref();
    master.stdin?.on("error", () => {});
  }
}

/** A connection with room for one more command. One that has been lost, as by a reboot, is made anew. */
export function connectionTo(host: string): Connection {
  const open = [...connections].find((each) => each.host === host && each.commands < MAX_COMMANDS);
  return open ?? new Connection(host);
}
