// Edits that the first release made, and files whose reader can only be guessed.
import { expect, test } from "vitest";
import { setVariable } from "../../../../lib/tools/edit/mod.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

async function set(file, text, setting, options) {
  const box = sandbox({ [file]: text });
  const [, name, value] = /^(.*?)=([^]*)/.exec(setting);
  await setVariable(box.path(file), { name, value }, options);
  return box.read(file);
}

const add = { add: true };
const append = { append: true };
const BLOCK = "service a {\n  limit = 5\n}\n";
const RULES = "http_access allow localhost\nhttp_access deny all\n";

// prettier-ignore
test.for([
  ["a Python boolean", "settings.py", "DEBUG = True  # why\n", "DEBUG=False", {}, "DEBUG = False  # why\n"],
  ["a Python string", "version.py", "__version__ = '1.0'\n", "__version__=1.1", {}, "__version__ = '1.1'\n"],
  ["a string with a quote", "a.py", 'A = "x"\n', 'A=a"b\\', {}, 'A = "a\\"b\\\\"\n'],
  ["a list", "a.py", "HOSTS = []\n", "HOSTS=['a']", {}, "HOSTS = ['a']\n"],
  ["a call", "a.py", 'A = get("A", 1)\n', "A=2", {}, "A = 2\n"],
  ["only the top level", "a.py", '"""\nA = 0\n"""\nA = 1\nif b:\n    A = 3\n', "A=2", {}, '"""\nA = 0\n"""\nA = 2\nif b:\n    A = 3\n'],
  ["a Ruby constant", "v.rb", 'module A\n  V = "1"\nend\n', "V=2", {}, 'module A\n  V = "2"\nend\n'],
  ["a new number in source", "a.py", "A = 1\n", "B=2", add, "A = 1\nB = 2\n"],
  ["a new TOML number", "a.toml", "[s]\nport = 80\n\n[t]\n", "n=4", { add: true, section: "s" }, "[s]\nport = 80\nn = 4\n\n[t]\n"],
  ["a new TOML boolean at the top", "a.toml", "a = 1\n[s]\n", "b=true", add, "a = 1\nb = true\n[s]\n"],
  ["a name beside blocks", "a.conf", `${BLOCK}limit = 1\n`, "limit=2", {}, `${BLOCK}limit = 2\n`],
  ["a default beside blocks", "a.conf", `#limit = 1\n${BLOCK}`, "limit=2", add, `#limit = 1\nlimit = 2\n${BLOCK}`],
  ["a name in just one block", "a.conf", BLOCK, "limit=2", {}, BLOCK.replace("5", "2")],
  ["a word beside blocks", "logrotate.conf", "weekly\nrotate 4\n/a {\n  rotate 1\n}\n", "rotate=8", {}, "weekly\nrotate 8\n/a {\n  rotate 1\n}\n"],
  ["the only zend_extension", "php.ini", "zend_extension=a.so\n", "zend_extension=b.so", {}, "zend_extension=b.so\n"],
  ["the only ExecStartPre", "a.service", "[Service]\nExecStartPre=/a\n", "ExecStartPre=/b", {}, "[Service]\nExecStartPre=/b\n"],
  ["a variable that also has +=", "Makefile", "CFLAGS = -O2\nCFLAGS += -g\n", "CFLAGS=-O3", {}, "CFLAGS = -O3\nCFLAGS += -g\n"],

  ["a flag that is there", "my.cnf", "[mysqld]\nskip-networking\n", "skip-networking=", add, "[mysqld]\nskip-networking\n"],
  ["a flag that was off", "my.cnf", "[mysqld]\nskip-networking = 0 # why\n", "skip-networking=", {}, "[mysqld]\nskip-networking # why\n"],
  ["a new flag", "my.cnf", "[mysqld]\nport = 1\n", "log-bin=", add, "[mysqld]\nport = 1\nlog-bin\n"],
  ["a new empty text", "my.cnf", "[mysqld]\nport=1\n", "sql_mode=", add, "[mysqld]\nport=1\nsql_mode=\n"],
  ["a second line", "config.txt", "dtoverlay=a\nb=1\n", "dtoverlay=c", append, "dtoverlay=a\ndtoverlay=c\nb=1\n"],
  ["a line that is there", "resolv.conf", "nameserver a\nnameserver b\n", "nameserver=a", append, "nameserver a\nnameserver b\n"],
  ["a first line", "resolv.conf", "search a\n", "nameserver=b", append, "search a\nnameserver b\n"],
  ["comments only", "torrc", "## A sample.\n#SocksPort 9050 # Default\n#Log x\n", "SocksPort=1", add, "## A sample.\n#SocksPort 9050 # Default\nSocksPort 1\n#Log x\n"],
  ["comments only, with no default of its own", "torrc", "#SocksPort 9050\n", "Nickname=a", add, "#SocksPort 9050\nNickname a\n"],
  ["comments only, with a dash", "dnsmasq.conf", "#port=1\n#dhcp-range=a,b\n", "dhcp-range=c,d", add, "#port=1\n#dhcp-range=a,b\ndhcp-range=c,d\n"],
  ["a rule above the catch-all", "squid.conf", `#http_access allow lan\n${RULES}`, "http_access=allow b", add, `#http_access allow lan\nhttp_access allow b\n${RULES}`],
  ["a space, for Zabbix", "agent.conf", "Server=127.0.0.1\n", "Hostname=Web 1", add, "Server=127.0.0.1\nHostname=Web 1\n"],
  ["a semicolon, as in another value", "wg0.conf", "[I]\nPostUp = a; b\n", "PostDown=c; d", add, "[I]\nPostUp = a; b\nPostDown = c; d\n"],
  ["quotes, as on another value", "a.conf", '[s]\nname = "a"\n', "title=b c", add, '[s]\nname = "a"\ntitle = "b c"\n'],
  ["quotes, for git", ".gitconfig", "[alias]\nst = status\n", "st=!a; b", {}, '[alias]\nst = "!a; b"\n'],
])("%s", async ([, file, before, setting, options, after]) => {
  expect(await set(file, before, setting, options)).toBe(after);
});

test.for([
  ["text in place of a number", "a.py", "A = 1\n", "A=b", {}, "--verbatim"],
  ["a value of several lines", "a.py", "A = [\n  1,\n]\n", "A=2", {}, "--syntax raw"],
  ["a long string", "a.py", 'A = """a\nb"""\n', "A=c", {}, "--syntax raw"],
  ["a line that ends a statement", "a.js", "A = 1; b();\n", "A=2", {}, "--syntax raw"],
  ["a directive among blocks", "nginx.conf", "user www;\nhttp {\n}\n", "user=b", {}, "--syntax raw"],
  ["a semicolon that nothing explains", "wg0.conf", "[I]\nAddress = a\n", "PostUp=c; d", add, "--verbatim"],
  ["a new TOML string", "a.toml", "a = 1\n", "b=c", add, "--verbatim"],
])("%s is refused, with the way out", async ([, file, text, setting, options, flag]) => {
  await expect(set(file, text, setting, options)).rejects.toMatchObject({ hint: expect.stringContaining(flag) });
});
