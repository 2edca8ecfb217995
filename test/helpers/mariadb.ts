import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rename, rmSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./free-port.ts";
import { PATH } from "./needs.ts";

export const MARIADB_PROGRAMS = ["mariadbd", "mariadb-install-db", "mariadb-dump", "openssl"];

function commonFlags(dir) {
  return [
    "--no-defaults",
    `--datadir=${dir}/data`,
    // A server that starts deletes the temporary tables that it finds, even those of another.
    `--tmpdir=${dir}`,
    `--user=${userInfo().username}`,
    "--innodb-log-file-size=32M",
  ];
}

function install(dir) {
  const options = { env: { PATH }, cwd: dir, stdio: "pipe" };
  const flags = ["--auth-root-authentication-method=normal", "--skip-test-db"];
  execFileSync("mariadb-install-db", [...commonFlags(dir), ...flags], options);
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem";
  execFileSync("openssl", request.split(" "), options);
}

/** Installing takes seconds, so a run of the tests does it once and copies the result. */
function installOrCopy(dir) {
  const { TOOLSHED_RUN_DIR } = process.env;
  const template = `${TOOLSHED_RUN_DIR}/mariadb`;
  if (TOOLSHED_RUN_DIR && existsSync(template)) return cpSync(template, dir, { recursive: true });
  install(dir);
  if (!TOOLSHED_RUN_DIR) return;
  const copy = `${template}-${process.pid}`;
  cpSync(dir, copy, { recursive: true });
  // This fails if another worker was quicker.
  rename(copy, template, () => {});
}

/** A server of its own in a temporary directory, on loopback, with TLS. `root` has no password. */
export async function startMariadb(extraFlags = []) {
  const dir = mkdtempSync(`${tmpdir()}/toolshed-db-`);
  const options = { env: { PATH }, cwd: dir, encoding: "utf8", stdio: "pipe" };
  installOrCopy(dir);
  const port = await freePort();
  const socket = `${dir}/socket`;
  const certificate = `${dir}/cert.pem`;
  const flags = [
    `--socket=${socket}`,
    `--port=${port}`,
    "--bind-address=127.0.0.1",
    `--ssl-cert=${certificate}`,
    `--ssl-key=${dir}/key.pem`,
    "--innodb-flush-log-at-trx-commit=0",
  ];
  const server = spawn("mariadbd", [...commonFlags(dir), ...flags, ...extraFlags], { ...options, stdio: "ignore" });
  const client = ["--no-defaults", `--socket=${socket}`, "--user=root", "--default-character-set=utf8mb4"];
  const isReady = () => spawnSync("mariadb", [...client, "-e", "DO 1"], options).status === 0;
  while (!isReady()) {
    if (server.exitCode !== null) throw new Error("MariaDB did not start");
    await sleep(100);
  }
  return {
    port,
    socket,
    certificate,
    url: (database, user = "root") => `mysql://${user}@127.0.0.1:${port}/${database}`,
    /** Through the real client, so that it does not depend on the code under test. */
    sql: (input) => execFileSync("mariadb", [...client, "--batch", "--skip-column-names"], { ...options, input }),
    async stop() {
      server.kill("SIGKILL");
      await once(server, "exit");
      rmSync(dir, { recursive: true });
    },
  };
}
