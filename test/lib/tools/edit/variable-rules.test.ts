import { expect, test } from "vitest";
import { setVariable } from "../../../../lib/tools/edit/mod.ts";
import { knownSyntax, likelySyntax } from "../../../../lib/tools/edit/syntax/choose.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

/** Sets `NAME=value` in the first of the files. */
async function set(files, setting, options = {}) {
  const box = sandbox(files);
  const [file] = Object.keys(files);
  const [, name, value] = /^(.*?)=([^]*)/.exec(setting);
  const warnings = [];
  await setVariable(box.path(file), { name, value }, { add: true, warn: (text) => warnings.push(text), ...options });
  return { text: box.read(file), warnings: warnings.join("\n") };
}

// prettier-ignore
test.for([
  ["a new line copies the spacing", "my.cnf", "[mysqld]\nport = 1\n", "a=2", "[mysqld]\nport = 1\na = 2\n"],
  ["a new line follows its commented default", "my.cnf", "[client]\n[mysqld]\n#a-b = 1\nc = 1\n", "a_b=2", "[client]\n[mysqld]\n#a-b = 1\na_b = 2\nc = 1\n"],
  ["MySQL's loose- and dashes name the same option", "my.cnf", "[mysqld]\r\nloose-a-b\r\n", "a_b=2", "[mysqld]\r\nloose-a-b=2\r\n"],
  ["a list item follows the last", "php.ini", "[PHP]\nextension=curl\nextension=gd\na=1\n", "extension=intl", "[PHP]\nextension=curl\nextension=gd\nextension=intl\na=1\n"],
  ["a PHP setting goes above [PATH=]", "php.ini", "[PHP]\n[PATH=/x]\na=1\n", "a=2", "[PHP]\na=2\n[PATH=/x]\na=1\n"],
  ["a PHP switch stays bare", "php.ini", "display_errors = On\n", "display_errors=Off", "display_errors = Off\n"],
  ["PHP's error levels stay bare", "php.ini", "error_reporting = 1\n", "error_reporting=E_ALL & ~E_NOTICE", "error_reporting = E_ALL & ~E_NOTICE\n"],
  ["systemd's reset line stays", "a.service", "[Service]\nExecStart=\nExecStart=/a\n", "ExecStart=/b", "[Service]\nExecStart=\nExecStart=/b\n"],
  ["a systemd variable with a space is quoted", "a.service", "[Service]\nEnvironment=A=1\n", "Environment=B=c d", '[Service]\nEnvironment=A=1\nEnvironment="B=c d"\n'],
  ["a lone % in a unit stays", "a.service", "[Service]\nCPUQuota=1%\n", "CPUQuota=50%", "[Service]\nCPUQuota=50%\n"],
  ["an sshd setting goes above Match", "sshd_config", "Port 22\nMatch User a\n\tX11Forwarding yes\n", "X11Forwarding=no", "Port 22\nX11Forwarding no\nMatch User a\n\tX11Forwarding yes\n"],
  ["prose is not a commented default", "sshd_config", "#Port 22\nUsePAM no\n# Port is a number\n", "Port=2", "#Port 22\nPort 2\nUsePAM no\n# Port is a number\n"],
  ["a commented Samba share is not joined", "smb.conf", "[global]\n  a = 1\n;[homes]\n;  b = 1\n\n  c = 1\n", "b=2", "[global]\n  a = 1\n;[homes]\n;  b = 1\n\n  c = 1\n  b = 2\n"],
  ["make's recipes and target variables stay", "Makefile", "CC = gcc\nall: CC = y\nall:\n\tCC=x ./b\n", "CC=clang", "CC = clang\nall: CC = y\nall:\n\tCC=x ./b\n"],
  ["a tab in a make conditional is no recipe", "Makefile", "ifdef X\n\tA = 1\nendif\n", "A=2", "ifdef X\n\tA = 2\nendif\n"],
  ["a make variable goes above its first use", "Makefile", "B = 1\nall: $(A)\n", "A=2", "B = 1\nA = 2\nall: $(A)\n"],
  ["a make list gets another +=", "Makefile", "A = 1\nA += 2\n", "A=3", "A = 1\nA += 2\nA += 3\n"],
  ["a continued value keeps CRLF", "tox.ini", "[t]\r\ndeps =\r\n  a\r\n", "deps=b\nc", "[t]\r\ndeps = b\r\n    c\r\n"],
  ["a value of several words is replaced whole", "redis.conf", "port 1\nbind a b\n", "bind=c d", "port 1\nbind c d\n"],
  ["quotes in a shell comment do not count", "a.sh", "# it's `here\n#A=1\nB=1\n", "A=2", "# it's `here\n#A=1\nA=2\nB=1\n"],
  ["a default in a commented Match is not used", "sshd_config", "#Match User a\n#\tBanner /a\nPort 1\n", "Banner=/b", "#Match User a\n#\tBanner /a\nPort 1\nBanner /b\n"],
  ["a TOML number stays a number", "a.toml", "port = 1\n", "port=2", "port = 2\n"],
  ["a default in a shell function is not used", "a.sh", "f() {\n  #A=1\n  :\n}\n", "A=2", "f() {\n  #A=1\n  :\n}\nA=2\n"],
])("%s", async ([, file, before, setting, after]) => {
  expect((await set({ [file]: before }, setting)).text).toBe(after);
});

test("--section makes an sshd Match block", async () => {
  const { text } = await set({ sshd_config: "Port 22\n" }, "Banner=/a", { section: "Match User bob" });
  expect(text).toBe("Port 22\n\nMatch User bob\nBanner /a\n");
});

test.for([
  ["a.yml", "a: 1\n", "a=2", /YAML/],
  ["config", "a: 1\n", "a=2", /YAML/],
  ["config", '{\n "a": 1}\n', "a=2", /JSON/],
  ["web.config", "<?xml?>\n", "a=2", /XML/],
  ["config.inc", "<?php\n$a = 1;\n", "a=2", /PHP source/],
  ["logrotate.conf", "weekly\n/a {\n}\n", "rotate=1", /nested blocks/],
  ["nginx.conf", "user www;\n", "user=b", /nested blocks/],
  ["a.toml", "a = [\n 1,\n]\n", "a=2", /only a string/],
  ["a.toml", "a = 1\n", "a=x", /no way to write/],
  ["a.toml", "a = 1\n", "b=x", /needs a type/],
  ["a.toml", 'b = [\n"""\na = 1\n"""]\n', "a=2", /multi-line string/],
  ["my.cnf", "[client]\n[mysqld]\n", "a=2", /which section/],
  ["my.cnf", "[mysqld]\rb=1\r", "a=2", /carriage return/],
  ["my.cnf", "", "a=2", /which section/],
  ["smb.conf", "[s]\nread only = yes\n", "writable=yes", /other way round/],
  ["Makefile", "define A\nx\nendef\n", "A=2", /define block/],
  ["app.ini", "[s]\na = one\n  two\n", "a=2", /next line/],
  ["a.properties", "b=1\\\n", "a=2", /setting of its own/],
])("%s with %j refuses %j", async ([file, text, setting, reason]) => {
  await expect(set({ [file]: text }, setting)).rejects.toThrow(reason);
});

test.for([
  ["php.ini", "extension=gd\n", "extension=a"],
  ["a.service", "[Service]\nEnvironment=A=1\n", "Environment=B=2"],
  ["a.service", "[Service]\nExecStart=/a\nExecStart=/b\n", "ExecStart=/c"],
  ["my.cnf", "[mysqld]\nbinlog-do-db=a\n", "binlog_do_db=b"],
  ["sshd_config", "Port 1\nPort 2\n", "Port=3"],
  ["Makefile", "A += 1\nA += 2\n", "A=3"],
  [".gitconfig", "[s]\na = 1\na = 2\n", "a=3"],
  ["app.ini", "[s]\na = 1\na = 2\n", "a=3"],
])("in %s with %j, a list is not set", async ([file, text, setting]) => {
  await expect(set({ [file]: text }, setting, { add: false })).rejects.toThrow(/is a list/);
});

test.for([
  { sshd_config: "Include d/*.conf\na 1\n", "d/x.conf": "A 3\n" },
  { "my.cnf": "[mysqld]\na=1\n!includedir d\n", "d/x.cnf": "[mysqld]\na=3\n" },
  { "postgresql.conf": "a=1\ninclude 'b'\n", b: "include_dir = 'd'\n", "d/x.conf": "a=3\n" },
])("an included file that would win is named: %j", async (files) => {
  await expect(set(files, "a=2")).rejects.toThrow(/includes .*d\/x\./);
});

test.for([
  { sshd_config: "a 1\nInclude x\n", x: "a 3\n" },
  { sshd_config: "Include x sshd_config\na 1\n", x: "a 2\n" },
  { "my.cnf": "[mysqld]\na=1\n!include x\n", x: "[client]\na=3\n" },
])("an included file that loses or agrees is no obstacle: %j", async (files) => {
  expect((await set(files, "a=2")).warnings).toBe("");
});

test.for([
  [{ "a.service": "[Service]\na=1\n", "a.service.d/x.conf": "[Service]\na=3\n" }, "a=2", /x\.conf.* overrides/],
  [{ "sysctl.d/1.conf": "a=1\n", "sysctl.d/2.conf": "a=3\n" }, "a=2", /2\.conf.* overrides/],
  [{ "php.ini": "a=1\n", "conf.d/x.ini": "a=3\n" }, "a=2", /x\.ini.* overrides/],
  [{ "a.service.d/x.conf": "[Service]\n" }, "ExecStart=/a", /empty ExecStart=/],
  [{ "my.cnf": "[client]\na=1\n[mysqld]\na=1\n" }, "a=2", /--section/],
  [{ Makefile: "a=1\n" }, "a=$(b)", /--verbatim/],
  [{ ".env": "a=1\n" }, "a=${b}", /python-dotenv/],
  [{ "app.conf": "a=1\n" }, "a=b c", /--syntax/],
])("%j and %j draw a warning", async ([files, setting, warning]) => {
  expect((await set(files, setting)).warnings).toMatch(warning);
});

test.for([
  ["/etc/php/8.2/fpm/pool.d/www.conf", "", "php"],
  ["/etc/mysql/mariadb.conf.d/50-server.cnf", "", "mysql"],
  ["/etc/postgresql/15/main/conf.d/a.conf", "", "postgresql"],
  ["/etc/systemd/system/a.service.d/override.conf", "", "systemd"],
  ["/etc/ssh/sshd_config.d/a.conf", "", "sshd"],
  ["/etc/ssl/openssl.cnf", "[ req ]\na = 1\n", "ini"],
  ["/srv/main.cf.bak", "", "postfix"],
  ["/srv/copy", "[mysqld]\n", "mysql"],
  ["/srv/settings", "umask 022\nA=1\n", "sh"],
  ["/srv/settings", "[ -f x ]\nA=1\n", "sh"],
])("%s with %j is %s", ([path, text, syntax]) => {
  expect(knownSyntax(path, text) ?? likelySyntax(path, text)).toBe(syntax);
});
