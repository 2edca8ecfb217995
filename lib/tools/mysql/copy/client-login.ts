// Tells a client program where to connect, and how, so that it reaches the server that the driver did.
import { optionFileText } from "../option-file.ts";
import type { DbServer } from "../server.ts";
import { oracleModeName, type TlsMode } from "../tls-settings.ts";

type ClientSettings = Record<string, string | undefined>;

/** With no setting, a program is held to what the driver got. Their own defaults differ from version to version. */
function tlsMode({ ssl, greeting }: DbServer): TlsMode {
  if (ssl) return ssl;
  return greeting?.offersTls ? "required" : "off";
}

function tlsSettings(server: DbServer, { isMariadb }: { isMariadb: boolean }): ClientSettings {
  const mode = tlsMode(server);
  const { ca, cert, key } = mode === "off" ? {} : server.tlsFiles;
  // MariaDB's programs check the certificate against any CA that they are given.
  const files = { "ssl-ca": mode === "required" ? undefined : ca, "ssl-cert": cert, "ssl-key": key };
  if (!isMariadb) return { "ssl-mode": oracleModeName(mode), ...files };
  return { ssl: mode === "off" ? "0" : "1", "ssl-verify-server-cert": mode === "verify" ? "1" : "0", ...files };
}

/** These are arguments because Oracle's programs let ~/.mylogin.cnf override any option file. */
export function loginArguments({ host, port, socket, user }: DbServer): string[] {
  if (socket) return ["--protocol=socket", "--host=localhost", `--socket=${socket}`, `--user=${user}`];
  return ["--protocol=tcp", `--host=${host}`, `--port=${port}`, `--user=${user}`];
}

/** The text of an option file with the rest, including the password, which must not be an argument. */
export function loginFileText(server: DbServer, program: { isMariadb: boolean }): string {
  const { password } = server;
  return optionFileText({ password, "default-character-set": "utf8mb4", ...tlsSettings(server, program) });
}
