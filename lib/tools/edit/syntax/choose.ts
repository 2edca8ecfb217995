import { resolve } from "node:path";
import { ToolError } from "../../../text/errors.ts";
import { escapeRegExp } from "../../../text/quote.ts";
import { SECTION_LINE } from "./lines.ts";
import type { SyntaxName } from "./table.ts";

/** Each is tried on the whole path, in lower case. The first match wins. */
const BY_PATH: [SyntaxName, RegExp][] = [
  ["sh", /\.(ba|z|k)?sh$|\/\.(\w*shrc|\w*profile|envrc)$/],
  ["dotenv", /[/.]env(\.[^/]*)?$/],
  ["php", /\/(php[^/]*\.ini[^/]*|\.user\.ini|php-fpm\.conf)$/],
  ["php", /\/php[^/]*\/(.*\/)?((mods-available|conf\.d)\/[^/]+\.ini|pool\.d\/[^/]+\.conf)$/],
  ["php", /\/php(-fpm)?\.d\/[^/]+$/],
  ["mysql", /[/.](my|mysqld?|mariadb)[\w-]*\.cnf$|\/my\.ini$|\/(mysql|my\.cnf\.d)\/.*\.cnf$/],
  ["postgresql", /\/postgresql[^/]*\.conf$|\/postgresql\/.*\/conf\.d\/[^/]+\.conf$/],
  ["systemd", /\.(service|socket|timer|path|(auto)?mount|swap|slice|target|network|netdev|link)(\.d\/[^/]+)?$/],
  ["systemd", /\/systemd\/(\w+\.conf\.d\/)?[^/]+\.conf$|\/(journald|logind|resolved|timesyncd)\.conf$/],
  ["sysctl", /[/-]sysctl\.conf$|\/sysctl\.d\/[^/]+$/],
  ["properties", /\.properties$|\/java\.security$/],
  ["configparser", /\/(setup\.cfg|alembic\.ini|airflow\.cfg|supervisord\.conf|jail\.(conf|local))$/],
  ["configparser-raw", /\/((tox|pytest|mypy)\.ini|pip\.conf|ansible\.cfg|\.?(flake8|pylintrc|coveragerc|pypirc))$/],
  ["postfix", /\/main\.cf$/],
  ["samba", /\/smb\.conf$/],
  ["make", /\/(gnu)?makefile(\.(am|in|inc|local|common|config))?$|\.(mk|mak)$/],
  ["sshd", /\/sshd?_config(\.d\/[^/]+)?$|\/\.ssh\/config$/],
  ["toml", /\.toml$/],
];

const BY_CONTENT: [SyntaxName, RegExp][] = [
  ["php", /^\[PHP\]|^(zend_extension|memory_limit|upload_max_filesize|opcache\.\w+) =/m],
  ["mysql", /^\[(mysqld?|mysqld_safe|mysqldump|mariadbd?|client-server|galera)\]|^!includedir /m],
  ["systemd", /^\[(Unit|Service|Socket|Timer|Install|Journal|Login|Manager|Resolve)\]/m],
  ["postgresql", /^#?(shared_buffers|listen_addresses|wal_level|work_mem) =/m],
  ["sysctl", /^#?(net\.(ipv[46]|core)|vm|kernel)\.[\w.-]+ *=/m],
  ["samba", /^[ \t]*(workgroup|server role|guest ok|valid users) =/m],
  ["postfix", /^(smtpd_\w+|mydestination) =/m],
  ["sshd", /^#?(PermitRootLogin|PasswordAuthentication|PubkeyAuthentication) \S+$/m],
  ["make", /^\.PHONY:/m],
];

const REFUSED_BY_PATH: [string, RegExp][] = [
  ["JSON", /\.json[c5]?$/],
  ["YAML", /\.ya?ml$/],
  ["XML", /\.(xml|plist|xsd|csproj)$/],
  ["PHP source", /\.(php\d?|phtml)$/],
  ["source code", /\.(pyw?|[cm]?[jt]sx?|rb|p[lm]|lua|tcl|go|rs|java|kts?|groovy|gradle|swift|cs|[ch](pp)?|cc|exs?)$/],
  ["source code", /\.(ps1|bat|cmd|vbs|fish|t?csh|awk|sql|vim|el|nix|tf)$|\/(gem|rake|vagrant|docker|jenkins)file$/],
  ["a table of columns", /\/(master\.cf|pg_hba\.conf|fstab|etc\/(hosts|passwd|group|g?shadow|crypttab|sudoers))$/],
];

const REFUSED_BY_CONTENT: [string, RegExp][] = [
  ["PHP source", /^(#!.*\n)?\s*<\?php/],
  ["source code", /^#!.*\b(python|node|deno|ruby|perl|lua|tclsh|awk|fish|t?csh|pwsh)[\d.]*(\s|$)/],
  ["XML", /^\s*<[?!a-z]/i],
  ["JSON", /^\s*(\{\s*["}]|\[\s*[{"])/],
  ["YAML", /^(---|%YAML)\s/],
];

/** A line of hosts, of fstab, and of passwd or group. */
const TABLE_ROWS = [
  /^(\d+(\.\d+){3}|[\da-f]*:[\da-f]*:[\da-f:]*)[ \t]+[\w.-]+(\s|$)/i,
  /^\S+[ \t]+(\/\S*|none|swap)[ \t]+[\w.,]+[ \t]+\S+[ \t]+\d[ \t]+\d\s*$/,
  /^[\w.-]+:[^:\s]*:\d+:/,
];
const CRONTAB_PATH = /(^|\/)crontab[^/]*$|\/(cron\.d|crontabs)\/[^/]+$/;
const CRON_JOB = /^[ \t]*(([\d*][\d*/,-]*[ \t]+){3}([\w*/,-]+[ \t]+){2}|@(reboot|\w+ly)[ \t]+)\S/m;

const ANY_NAME = String.raw`[\w.-]+`;
const COPY_SUFFIX = /(\.(bak|orig|old|new|dist|default|sample|example|template|j2)|~)$/;
const SHELL_DIRECTORY = /\/etc\/(default|sysconfig|profile\.d)\/[^/]+$/;
const INI_FILE_NAME = /\.(ini|cnf)$/i;
const EXPORT_LINE = /^[ \t]*export /m;
const SHELL_COMMAND = /^(if|for|case|while|function|set|unset|source|alias|umask|ulimit|test|echo|readonly|declare)\b/;
/** Such as `A=hello world` or `A=?a=1&b=2`, which a shell would take for a command. */
const BARE_VALUE_OF_SEVERAL_WORDS = /^\w+=[^\s'"`$(;\\]+(&\w| +[\w/.-]+(\s|$))/m;

function firstMatch<Name>(table: [Name, RegExp][], subject: string): Name | undefined {
  return table.find(([, pattern]) => pattern.test(subject))?.[0];
}

function refuse(format: string | undefined): void {
  if (format === undefined) return;
  throw new ToolError(`it is ${format}, not a list of NAME=value lines`, {
    hint: "Use a tool made for that format, or replace. --syntax raw sets any NAME=value line in it, with no quoting",
  });
}

function comparablePath(path: string): string {
  return resolve(path).replaceAll("\\", "/").toLowerCase().replace(COPY_SUFFIX, "");
}

function otherFormat(path: string, text: string): string | undefined {
  return firstMatch(REFUSED_BY_PATH, comparablePath(path)) ?? firstMatch(REFUSED_BY_CONTENT, text);
}

export function isSourceCode(path: string, text: string): boolean {
  return otherFormat(path, text) === "source code";
}

/** Its syntax is `ini`, and it is the reader that those quotes are tested against. */
export function isGitConfig(path: string): boolean {
  return /\/(\.?gitconfig|\.gitmodules|\.?git\/config)$/.test(comparablePath(path));
}

/** The syntax of a file whose reader can be told from its name or content. Formats that we cannot edit are refused. */
export function knownSyntax(path: string, text: string): SyntaxName | undefined {
  const fullPath = comparablePath(path);
  refuse(otherFormat(path, text));
  if (text.startsWith("#!")) return /^#!.*\bmake\b/.test(text) ? "make" : "sh";
  const byPath = firstMatch(BY_PATH, fullPath);
  if (byPath !== undefined) return byPath;
  if (SHELL_DIRECTORY.test(fullPath)) return "sh";
  if (fullPath.endsWith(".cnf") && /^\[(client|server)\]/m.test(text)) return "mysql";
  const byContent = firstMatch(BY_CONTENT, text);
  return byContent ?? (EXPORT_LINE.test(text) && text.search(SECTION_LINE) < 0 ? "sh" : undefined);
}

/** A crontab's variables can be set, but one that is added at the end reaches no job. */
export function isCrontab(path: string, text: string): boolean {
  return CRONTAB_PATH.test(resolve(path)) || CRON_JOB.test(text);
}

/** A shell allows no dot or dash in a name and no space before the sign, and its scripts have no `LogFile=`. */
function isPlainlyNotShell(text: string): boolean {
  const beforeFirstSign = /^[ \t]*([\w.-]+[ \t]*)=/m.exec(text)?.[1] ?? "";
  if (/[\s.-]/.test(beforeFirstSign) || BARE_VALUE_OF_SEVERAL_WORDS.test(text)) return true;
  const hasShellValues = /^\w+=["'$(]/m.test(text);
  return !hasShellValues && (/^[A-Z][a-z]/.test(beforeFirstSign) || /^\w+[.-][\w.-]+=/m.test(text));
}

/** The name's own commented default, without its mark. A space after the mark is more often prose. */
function commentedDefault(text: string, name: string): string | undefined {
  const setting = (pattern: string): string | undefined => new RegExp(pattern, "m").exec(text)?.[1];
  return setting(String.raw`^#(${name}(?:[ \t]*=|[ \t]+\S).*)`) ?? setting(String.raw`^#+ ?(${name}[ \t]*=.*)`);
}

function firstSetting(text: string): string | undefined {
  return /^[ \t]*([^\s#;].*)/m.exec(text)?.[1];
}

function isWordThenValue(line: string): boolean {
  return /^[\w.-]+([ \t]+[^\s=(]|\s*$)/.test(line) && !SHELL_COMMAND.test(line);
}

/** For a file of an unknown reader. */
export function hasBlocks(text: string): boolean {
  return isWordThenValue(firstSetting(text) ?? "") && /^[ \t]*(<\w|[^\s#].*[;{][ \t]*$)/m.test(text);
}

/** Among blocks, only a line of the name's own, or one with a `=`, shows how a setting is written. */
function syntaxAmongBlocks(text: string, name: string): SyntaxName {
  const ownLine = new RegExp(String.raw`^${name}[ \t=].*`, "m").exec(text)?.[0] ?? commentedDefault(text, name);
  const line = ownLine ?? new RegExp(String.raw`^(?:[\w.-]+|[ \t]+${name})[ \t]*=.*`, "m").exec(text)?.[0];
  if (line === undefined || /[;{]\s*(#.*)?$/.test(line)) refuse("made of nested blocks");
  return /^\s*[\w.-]+[ \t]*=/.test(line!) ? "ini" : "key-value";
}

/** The syntax that a file of an unknown reader looks most like, where `name` is to be set. */
export function likelySyntax(path: string, text: string, name?: string): SyntaxName {
  const hasSections = text.search(SECTION_LINE) >= 0 && !/^[ \t]*\[ .*[-=$].* \]/m.test(text);
  if (INI_FILE_NAME.test(path) || hasSections) return "ini";
  const namePattern = name === undefined ? ANY_NAME : escapeRegExp(name);
  const firstLine = firstSetting(text);
  if (firstLine === undefined) {
    const example = commentedDefault(text, namePattern) ?? commentedExample(text);
    return example === undefined ? "sh" : syntaxOfLines(example, example);
  }
  if (TABLE_ROWS.some((row) => row.test(firstLine))) refuse("a table of columns");
  if (/^[\w.-]+:(\s|$)/.test(firstLine)) refuse("YAML, or like it");
  return hasBlocks(text) ? syntaxAmongBlocks(text, namePattern) : syntaxOfLines(text, firstLine);
}

/** Any commented default. One with no `=` must be two words, so as not to be prose. */
function commentedExample(text: string): string | undefined {
  return /^#([\w.-]+(?:[ \t]*=.*|[ \t]+\S+(?=[ \t]*(?:#|$))))/m.exec(text)?.[1];
}

function syntaxOfLines(text: string, firstLine: string): SyntaxName {
  if (isWordThenValue(firstLine)) return /^[\w. -]+ = /.test(firstLine) ? "ini" : "key-value";
  return isPlainlyNotShell(text) ? "ini" : "sh";
}
