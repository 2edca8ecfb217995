// Runs the real dump and load programs.
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import type { ProcessOutput, Shell } from "zx/core";
import { programRunner } from "../../../process/program.ts";
import { ToolError } from "../../../text/errors.ts";
import type { DbServer } from "../server.ts";
import { loginArguments, loginFileText } from "./client-login.ts";
import {
  clientEnv,
  findPrograms,
  programFor,
  vendorWarning,
  type ClientKind,
  type Program,
} from "./client-programs.ts";

export interface RunningClient {
  /** What went wrong, in the program's own words. Undefined if it succeeded, or was stopped by us. */
  failure: Promise<ToolError | undefined>;
  stop(): void;
}

type RunningDump = RunningClient & { stdout: Readable };
type RunningLoad = RunningClient & { stdin: Writable };

export interface Clients {
  /** Says so if the only dump program is from another vendor than the source. */
  dumpWarning(source: DbServer): string | undefined;
  startDump(server: DbServer, args: string[]): RunningDump;
  startLoad(server: DbServer, database: string): RunningLoad;
}

const DUMP: ClientKind = {
  role: "dump",
  names: ["mariadb-dump", "mysqldump"],
  flags: [
    "--single-transaction",
    "--triggers",
    "--hex-blob",
    "--no-tablespaces",
    "--skip-add-locks",
    "--max-allowed-packet=1G",
  ],
  optionalFlags: ["--set-gtid-purged=OFF", "--column-statistics=0"],
  stdio: ["ignore", "pipe", "pipe"],
};

const LOAD: ClientKind = {
  role: "load",
  names: ["mariadb", "mysql"],
  flags: [
    "--binary-mode",
    "--comments",
    "--batch",
    "--skip-reconnect",
    "--max-allowed-packet=1G",
    "--init-command=SET autocommit=1",
  ],
  optionalFlags: ["--sandbox"],
  stdio: ["pipe", "ignore", "pipe"],
};

const LONGEST_MESSAGE = 500;

function describeFailure({ kind, name }: Program, { exitCode, signal, stderr }: ProcessOutput): ToolError {
  const lines = stderr.trim().split("\n");
  const lastError = lines.findLast((line) => line.startsWith("ERROR")) ?? lines.at(-1);
  const message = lastError || `${name} ended with ${signal ?? exitCode}`;
  return new ToolError(`the ${kind.role} failed: ${message.slice(0, LONGEST_MESSAGE)}`);
}

function startProgram(
  $: Shell,
  program: Program,
  { server, args }: { server: DbServer; args: string[] },
): { client: RunningClient; child: ChildProcess } {
  const folder = mkdtempSync(join(tmpdir(), "toolshed-"));
  const optionFile = join(folder, "client.cnf");
  writeFileSync(optionFile, loginFileText(server, program), { mode: 0o600 });

  const words = [`--defaults-file=${optionFile}`, ...loginArguments(server), ...program.flags, ...args];
  // A password in ~/.mylogin.cnf would replace ours, so Oracle's programs look for that file where there is none.
  const env = { ...clientEnv(), MYSQL_TEST_LOGIN_FILE: join(folder, "no-login-file") };
  const running = $({ env, stdio: program.kind.stdio })`${program.name} ${words}`;
  const child = running.child as ChildProcess;

  async function waitForFailure(): Promise<ToolError | undefined> {
    const output = await running;
    rmSync(folder, { recursive: true, force: true });
    const wasStopped = child.killed && output.signal === "SIGKILL";
    return output.exitCode === 0 || wasStopped ? undefined : describeFailure(program, output);
  }

  function stop(): void {
    child.kill("SIGKILL");
  }

  return { client: { failure: waitForFailure(), stop }, child };
}

export async function findClients(): Promise<Clients> {
  const $ = await programRunner();
  const [dumpers, loaders] = await Promise.all([findPrograms($, DUMP), findPrograms($, LOAD)]);
  return {
    dumpWarning: (source) => vendorWarning(source, programFor(source, dumpers)),
    startDump(server, args) {
      const { client, child } = startProgram($, programFor(server, dumpers), { server, args });
      const stdout = child.stdout as Readable;
      // zx would keep the whole dump in memory.
      stdout.unpipe();
      stdout.removeAllListeners("data");
      return { ...client, stdout };
    },
    startLoad(server, database) {
      const { client, child } = startProgram($, programFor(server, loaders), {
        server,
        args: [`--database=${database}`],
      });
      return { ...client, stdin: child.stdin as Writable };
    },
  };
}
