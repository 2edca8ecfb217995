/** @module-tag system */
import { expect, test } from "vitest";
import { installCertificate } from "../helpers/certificates.ts";
import { sandbox } from "../helpers/sandbox.ts";
import { sharedMariadb } from "../helpers/shared-mariadb.ts";

const withTls = sharedMariadb(`CREATE DATABASE d; CREATE TABLE d.t (x INT); INSERT INTO d.t VALUES (1);
  CREATE USER copier@localhost; GRANT ALL ON *.* TO copier@localhost`);
const withoutTls = sharedMariadb("CREATE DATABASE d; CREATE TABLE d.t (x INT)", ["--skip-ssl"]);

const USES_TLS = `SELECT IF(variable_value = '', 'plain', 'tls') FROM information_schema.session_status
  WHERE variable_name = 'Ssl_cipher'`;

const answer = ({ code, stdout }) => (code === 0 ? stdout.trim() : "refused");
const askSql = async (box, query, ...flags) => answer(await box.run(["sql", query, "--no-header", ...flags]));
const askWithFile = (box, query) => askSql(box, query, "--url", "mysql://root@/", "--defaults-file", "cnf");
const askClient = async (box, input) => answer(await box.shell("mariadb --defaults-file=cnf -uroot -N", { input }));

test.for([
  ["host=localhost\nSOCKET\nPORT", "socket"],
  ["PORT\nSOCKET\nhost=localhost", "socket"],
  ["SOCKET\nPORT", "socket"],
  ["host=\nSOCKET\nPORT", "socket"],
  ["host=127.0.0.1\nSOCKET\nPORT", "port"],
  ["host=localhost\nprotocol=TCP\nSOCKET\nPORT", "port"],
  ["SOCKET\nPORT\nloose_protocol=tcp", "port"],
  ["protocol=tcp\nSOCKET\nPORT\nprotocol=socket", "socket"],
  ["host=127.0.0.1\nprotocol=socket\nSOCKET\nPORT", "port"],
  ["protocol=pigeon\nSOCKET\nPORT", "refused"],
  ["host=127.0.0.1\nSOCKET\nport=many", "refused"],
  ["SOCKET\nPORT\n[mysql]\nhost=127.0.0.1\n[client]\nhost=localhost", "socket"],
  ["SOCKET\nPORT\n[mariadb-client]\nhost=127.0.0.1", "port"],
  ["SOCKET\nPORT\n[mysqldump]\nhost=127.0.0.1", "socket"],
  ["SOCKET\n!include more/a.cnf\nPORT", "port"],
  ["SOCKET\n!includedir more\nPORT", "port"],
  ["SOCKET\n!include missing.cnf\nPORT", "socket"],
])("the option file %j leads where it leads the client: %s", async ([settings, place], context) => {
  const [atSocket, atPort] = await Promise.all([withTls(context), withoutTls(context)]);
  const box = sandbox({
    cnf: `[client]\n${settings.replace("SOCKET", `socket=${atSocket.socket}`).replace("PORT", `port=${atPort.port}`)}\n`,
    "more/a.cnf": "[client]\nhost=127.0.0.1\n[mysqld]\n",
    "more/b.txt": "[client]\nhost=localhost\n",
  });
  const query = `SELECT IF(@@port = ${atPort.port}, 'port', 'socket')`;
  expect(await askClient(box, query), "the client").toBe(place);
  expect(await askWithFile(box, query), "sql").toBe(place);
});

async function tlsFile(context, settings) {
  const server = await withTls(context);
  const { ca, otherCa } = installCertificate(server, "DNS:db.invalid");
  const lines = settings.replace("=CA", `=${ca}`).replace("=OTHER", `=${otherCa}`);
  return sandbox({ cnf: `[client]\nhost=127.0.0.1\nport=${server.port}\n${lines}\n` });
}

test.for([
  ["", "tls"],
  ["ssl=0", "plain"],
  ["skip-ssl", "plain"],
  ["ssl\ndisable_ssl", "plain"],
  ["skip-ssl\nssl", "tls"],
  ["ssl-ca=CA\nskip-ssl", "plain"],
  ["skip-ssl\nssl-ca=CA\nskip-ssl-verify-server-cert", "tls"],
  ["ssl-ca=OTHER\nssl-verify-server-cert=0", "refused"],
  ["ssl-ca=CA\nssl-verify-server-cert", "refused"],
  ["ssl-verify-server-cert\nskip-ssl", "refused"],
])("MariaDB's spelling %j means what it does to the client: %s", async ([settings, result], context) => {
  const box = await tlsFile(context, settings);
  expect(await askClient(box, USES_TLS), "the client").toBe(result);
  expect(await askWithFile(box, USES_TLS), "sql").toBe(result);
});

test.for([
  ["ssl-mode=DISABLED\nssl-ca=CA", "plain"],
  ["loose-ssl-mode=preferred", "tls"],
  ["ssl_mode=VERIFY_CA\nssl-ca=CA", "tls"],
  ["ssl-mode=VERIFY_CA\nssl-ca=OTHER", "refused"],
  ["ssl-mode=VERIFY_IDENTITY\nssl-ca=CA", "refused"],
  ["ssl-mode=REQUIRE", "refused"],
  ["ssl=maybe", "refused"],
])("Oracle's spelling, or an unknown one, %j: %s", async ([settings, result], context) => {
  expect(await askWithFile(await tlsFile(context, settings), USES_TLS)).toBe(result);
});

test.for([
  ["IP:127.0.0.1", "127.0.0.1", "tls"],
  ["IP:127.0.0.2", "127.0.0.1", "refused"],
  ["DNS:localhost", "127.0.0.1", "refused"],
  ["DNS:127.0.0.1", "127.0.0.1", "refused"],
  ["DNS:localhost", "localhost", "tls"],
  ["IP:127.0.0.1", "localhost", "refused"],
])("a certificate for %s, reached as %s: %s", async ([names, host, result], context) => {
  const server = await withTls(context);
  const { ca } = installCertificate(server, names);
  expect(await askSql(sandbox(), USES_TLS, "--url", `mysql://root@${host}:${server.port}/?ssl-ca=${ca}`)).toBe(result);
});

test("a server without TLS is used only if TLS is not asked for, and sees no aborted connection", async (context) => {
  const server = await withoutTls(context);
  const aborted = () => server.sql("SHOW GLOBAL STATUS LIKE 'Aborted_connects'");
  const before = aborted();
  expect(await askSql(sandbox(), USES_TLS, "--url", server.url(""))).toBe("plain");
  expect(aborted()).toBe(before);
  expect(await askSql(sandbox(), USES_TLS, "--url", `${server.url("")}?ssl=required`)).toBe("refused");
});

test.for([
  ["ssl=yes", 'ssl cannot be "yes"'],
  ["ssl=verify-ca", "needs ssl-ca"],
  ["ssl-ca=", "needs the path"],
  ["socket=", "needs a path"],
])("?%s is refused", async ([parameters, message], context) => {
  const url = `${(await withTls(context)).url("")}?${parameters}`;
  const result = await sandbox().run(["sql", "DO 1", "--url", url]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test.for([
  ["", "DNS:db.invalid", "SSL/TLS"],
  ["?ssl=off", "DNS:db.invalid", "TCP/IP"],
  ["?ssl=required&ssl-ca=OTHER", "DNS:db.invalid", "SSL/TLS"],
  ["?ssl=verify-ca&ssl-ca=CA", "DNS:db.invalid", "SSL/TLS"],
  ["?ssl=verify&ssl-ca=CA", "IP:127.0.0.1", "SSL/TLS"],
])("with %j, every connection of a copy is alike", async ([parameters, names, transport], context) => {
  const server = await withTls(context);
  const { ca, otherCa } = installCertificate(server, names);
  const url = (name) =>
    server.url(name, "copier") + parameters.replace("=CA", `=${ca}`).replace("=OTHER", `=${otherCa}`);
  server.sql(`DROP DATABASE IF EXISTS c;
    SET GLOBAL log_output = 'TABLE', general_log = 1; TRUNCATE mysql.general_log`);
  expect(await sandbox().run(["mysql-copy", url("d"), url("c")])).toMatchObject({ code: 0 });
  const logins = server.sql(`SELECT SUBSTRING_INDEX(argument, ' using ', -1) FROM mysql.general_log
    WHERE command_type = 'Connect' AND argument LIKE 'copier@%'`);
  const transports = logins.trim().split("\n");
  expect(transports.length).toBeGreaterThanOrEqual(4);
  expect(new Set(transports)).toEqual(new Set([transport]));
});
