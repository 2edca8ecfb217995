import { expect, test } from "vitest";
import { setVariable } from "../../../../lib/tools/edit/mod.ts";
import { READERS } from "../../../helpers/config-readers.ts";
import { needs, needsNamespaces, SYSTEM } from "../../../helpers/needs.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

async function set(file, text, setting, options = {}) {
  const box = sandbox({ [file]: text });
  const [, name, value] = /^(.*?)=([^]*)/.exec(setting);
  const warnings = [];
  await setVariable(box.path(file), { name, value }, { add: true, warn: (line) => warnings.push(line), ...options });
  return { box, text: box.read(file), warnings: warnings.join("\n") };
}

const SHARES = "[global]\n[homes]\nvalid users = %S\n[print$]\npath = /tmp\n; write list = root\n";

test.for([
  ["Banner /a\nMatch User bob\nBanner /b\nMatch all\nBanner /a\n", "Banner=/c", "banner", "/c"],
  ["Subsystem sftp /a\n", "Subsystem=sftp /b", "subsystem", "sftp /b"],
])("sshd reads %j with %j", SYSTEM, async ([before, setting, key, value], context) => {
  needs(context, "sshd");
  needsNamespaces(context);
  const { box } = await set("sshd_config", before, setting);
  const [seen] = await READERS.sshd.read(box, ["sshd_config"]);
  expect(seen[key].trim()).toBe(value);
});

test.for(["Host *\n  User all\n", "# Ours\nHost f*\n  User all\n"])(
  "ssh obeys a new block in %j",
  SYSTEM,
  async (before, context) => {
    needs(context, "ssh");
    const { box } = await set("ssh_config", before, "User=bob", { section: "Host foo" });
    expect((await box.shell("ssh -G -F ssh_config foo")).stdout).toMatch(/^user bob$/m);
    expect((await box.shell("ssh -G -F ssh_config far")).stdout).toMatch(/^user all$/m);
  },
);

test("PHP obeys a new section in a file that has a [PATH=]", SYSTEM, async (context) => {
  needs(context, "php");
  const { box } = await set("php.ini", "[PHP]\n[PATH=/x]\na=1\n", "precision=5", { section: "Mine" });
  expect((await box.shell(`php -c php.ini -r 'echo ini_get("precision");'`)).stdout).toBe("5");
});

test("Samba's global value changes, and a share keeps its own", SYSTEM, async (context) => {
  needs(context, "testparm");
  const { box } = await set("smb.conf", "[global]\ncomment = a\n[s]\npath = /tmp\ncomment = b\n", "comment=c");
  expect((await box.shell("testparm -s smb.conf")).stdout).toMatch(/comment = c\n[^]*\[s\]\n\tcomment = b/);
});

test("MariaDB obeys a name that is added after its skip- form", SYSTEM, async (context) => {
  needs(context, "mariadbd");
  const { box } = await set("my.cnf", "[mysqld]\nskip-local-infile\n", "local_infile=1");
  const { stdout } = await box.shell("mariadbd --defaults-file=my.cnf --datadir=$PWD --help --verbose");
  expect(stdout).toMatch(/^local-infile +TRUE/m);
});

// prettier-ignore
test.for([
  ["another subsystem is added", "sshd_config", "Subsystem sftp /a\n", "Subsystem=b /b", {}, "Subsystem sftp /a\nSubsystem b /b\n"],
  ["another host key is added", "sshd_config", "HostKey /a\n", "HostKey=/b", {}, "HostKey /a\nHostKey /b\n"],
  ["a list of one line is set", "a.service", "[Unit]\nAfter=a\n", "After=b", { add: false }, "[Unit]\nAfter=b\n"],
  ["a list of one line is added to", "a.service", "[Unit]\nAfter=a\n", "After=b", {}, "[Unit]\nAfter=a\nAfter=b\n"],
  ["a unit's variable is replaced by name", "a.service", "[Service]\nEnvironment=A=1\n", "Environment=A=2", { add: false }, "[Service]\nEnvironment=A=2\n"],
  ["a password goes in [client]", "my.cnf", "[client]\n", "password=a", {}, "[client]\npassword=a\n"],
  ["[mysqld] is no misspelling of [mysql]", "my.cnf", "[mysql]\n", "a=1", { section: "mysqld" }, "[mysql]\n\n[mysqld]\na=1\n"],
  ["a numbered section is no misspelling", "a.ini", "[node1]\n", "a=1", { section: "node2" }, "[node1]\n\n[node2]\na=1\n"],
  ["an array is set verbatim", "x.sh", "A=(1 2)\n", "A=(3)", { verbatim: true }, "A=(3)\n"],
  ["an exit in a block does not end the script", "x.sh", "if b; then\nexit 1\nfi\n", "A=1", {}, "if b; then\nexit 1\nfi\nA=1\n"],
  ["source code is edited as raw", "settings.py", "A = 1\n", "A=2", { syntax: "raw" }, "A = 2\n"],
  ["a crontab's variable is set", "crontab", "MAILTO=a\n1 * * * * b\n", "MAILTO=c", {}, "MAILTO=c\n1 * * * * b\n"],
  ["a continued property is replaced whole", "java.security", "a.b=c, \\\n  d\n", "a.b=e; f", {}, "a.b=e; f\n"],
])("%s", async ([, file, before, setting, options, after]) => {
  expect((await set(file, before, setting, options)).text).toBe(after);
});

// prettier-ignore
test.for([
  ["smb.conf", SHARES, "write list=bob", {}, /which section/],
  ["smb.conf", SHARES, "valid users=bob", {}, /only in "homes"/],
  ["my.cnf", "[mysqld]\nlog_bin=a\nskip-log-bin\n", "log_bin=b", {}, /"skip-log-bin" comes later/],
  ["my.cnf", "[client]\n", "max_connections=5", {}, /may not belong/],
  ["a.service", "[Unit]\n", "Restart=always", {}, /may not belong/],
  ["a.service", "[Service]\n", "After=a", {}, /may not belong/],
  ["a.service", "[Service]\n", "Restart=always", { section: "service" }, /no section "service"/],
  ["a.service", "[Unit]\nAfter=a\nAfter=b\n", "After=c", { add: false }, /is a list/],
  ["a.ini", "[database]\n", "a=1", { section: "databsae" }, /no section/],
  ["php.ini", "[PATH=/x]\n[Date]\n", "a=1", { section: "Date" }, /part of "PATH=\/x"/],
  ["ssh_config", "Host *\nUser a\nHost foo\nUser b\n", "User=c", { section: "Host foo" }, /comes first/],
  ["ssh_config", "User a\n", "User=c", { section: "Host foo" }, /at the top comes first/],
  ["x.sh", "B=1\nexit 0\n", "A=1", {}, /never run/],
  ["x.sh", "A=(1 2)\n", "A=3", {}, /array/],
  ["settings.py", "A = 1\n", "FOO=abc", {}, /source code/],
  ["tool", "#!/usr/bin/env python3\nA = 1\n", "A=b", {}, /source code/],
  ["copy", "127.0.0.1\tlocalhost\n", "foo=bar", {}, /table/],
  ["copy", "UUID=1 / ext4 defaults 0 1\n", "foo=bar", {}, /table/],
  ["copy", "root:x:0:0:root:/root:/bin/sh\n", "foo=bar", {}, /table/],
  ["copy", "SHELL=/bin/sh\n17 * * * * root a\n", "foo=bar", {}, /crontab/],
  ["sysctl.conf", "a=1\n", "a=b\nc", {}, /value: it has a line break$/],
  ["main.cf", "a = 1\n", "a=b$", {}, /value: it has a \$ that starts no name$/],
])("%s with %j refuses %j %j", async ([file, text, setting, options, reason]) => {
  await expect(set(file, text, setting, options)).rejects.toThrow(reason);
});

// prettier-ignore
test.for([
  ["sshd_config", "Banner /a\nMatch User bob\nBanner /b\n", "Banner=/c", {}, /another value in "Match User bob"/],
  ["sshd_config", "Port 22\n", "Port=23", {}, /replaces the one "Port"/],
  ["my.cnf", "[mysqld]\na=1\n[mysqld-10.11]\na=1\n", "a=2", { section: "mysqld" }, /later, in "mysqld-10.11"/],
  ["a.ini", "[a]\n", "a=2", { section: "other" }, /no section "other"/],
  ["x.sh", "echo $A\n", "A=2", {}, /used above/],
])("%s with %j warns of %j %j", async ([file, text, setting, options, warning]) => {
  expect((await set(file, text, setting, options)).warnings).toMatch(warning);
});
