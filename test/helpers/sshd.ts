import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./free-port.ts";
import { PATH } from "./needs.ts";

export const SSH_PROGRAMS = ["sshd", "ssh", "ssh-keygen"];

const pathOf = (program) =>
  execFileSync("sh", ["-c", `command -v ${program}`], { env: { PATH } })
    .toString()
    .trim();

/**
 * An sshd of its own on loopback, which lets this user in by a key. With `bin` first on the PATH, ssh sends every name
 * there, except that `down` refuses the connection, `stranger` has an unknown host key and `inner` goes by a jump host.
 */
export async function startSshd() {
  const dir = mkdtempSync(`${tmpdir()}/toolshed-sshd-`);
  const port = await freePort();
  for (const key of ["host", "user"]) {
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", `${dir}/${key}`], { env: { PATH } });
  }
  const write = (name, lines, mode) => writeFileSync(`${dir}/${name}`, `${lines.join("\n")}\n`, { mode });
  write("known_hosts", [`trusted ${readFileSync(`${dir}/host.pub`, "utf8")}`]);
  write("sshd_config", [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${dir}/host`,
    `AuthorizedKeysFile ${dir}/user.pub`,
    // Or each command would run the tester's own ~/.bashrc.
    `SetEnv HOME=${dir}`,
    "StrictModes no",
    "PidFile none",
    "MaxStartups 100",
  ]);
  write("ssh_config", [
    "Host down\n  Port 1",
    "Host stranger\n  HostKeyAlias stranger",
    "Host inner\n  ProxyJump gateway",
    "Host *",
    "  HostName 127.0.0.1",
    `  Port ${port}`,
    "  HostKeyAlias trusted",
    `  IdentityFile ${dir}/user`,
    `  UserKnownHostsFile ${dir}/known_hosts`,
  ]);
  write("log", []);
  mkdirSync(`${dir}/bin`);
  // ssh finds ~/.ssh by the password file, and not by HOME.
  write("bin/ssh", ["#!/bin/sh", `exec ${pathOf("ssh")} -F ${dir}/ssh_config "$@"`], 0o755);

  // As root it insists on this, which only its service would have made.
  if (process.getuid() === 0) mkdirSync("/run/sshd", { recursive: true });
  const server = spawn(pathOf("sshd"), ["-D", "-E", `${dir}/log`, "-f", `${dir}/sshd_config`], { stdio: "ignore" });
  const log = () => readFileSync(`${dir}/log`, "utf8");
  while (!log().includes("Server listening")) {
    if (server.exitCode !== null) throw new Error(`sshd did not start: ${log()}`);
    await sleep(10);
  }
  return {
    bin: `${dir}/bin`,
    logins: () => log().split("Accepted publickey").length - 1,
    async stop() {
      server.kill();
      await once(server, "exit");
      rmSync(dir, { recursive: true });
    },
  };
}
