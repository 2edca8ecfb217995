import { assignmentFinder, EQUALS, escapeLineEnds, inDoubleQuotes, lowerCase, SECTION_LINE, SPACES } from "./lines.ts";
import type { OldValue, Syntax } from "./types.ts";

const DOUBLE_QUOTED = String.raw`"(?:\\.|[^"\\\r\n])*"`;
const SINGLE_QUOTED = String.raw`'(?:\\.|[^'\\\r\n])*'`;
/** Up to a `#` that is outside quotes. */
const VALUE = String.raw`(?:[ \t]*(?:${DOUBLE_QUOTED}|${SINGLE_QUOTED}|[^\s#]))*`;

/** The reader cuts a line at 4,096 bytes, and the name needs room too. */
const MAX_MYSQL_VALUE_BYTES = 3900;

function mysqlSpellings(value: string, old: OldValue): string[] {
  const isPlain = old.quote === "" && !/^\s|\s$|[#"'\\\r\n]/.test(value);
  const spelling = isPlain ? value : escapeLineEnds(inDoubleQuotes(value));
  return Buffer.byteLength(spelling) > MAX_MYSQL_VALUE_BYTES ? [] : [spelling];
}

const SWITCH_NAME = /^(loose[-_])?(skip|enable|disable)[-_]/;
/** Options that are often set to nothing. Bare, they would be an error, or ask for a password. */
const TAKES_TEXT = /(mode|password|priv|file|dir|path|connect|command|ssl[-_]\w+|plugin[-_]load|user)$/;

/** `name=` would turn a flag off. */
function isBareFlag({ name, sign, source, isNew }: OldValue): boolean {
  // The server refuses these without a value.
  if (/^init[-_]/.test(name)) return false;
  if (sign === "" || SWITCH_NAME.test(name) || /^(on|off|true|false)$/i.test(source)) return true;
  return isNew === true && !TAKES_TEXT.test(name);
}

const SERVER_GROUP = /^(server|client-server|galera|(mysqld|mariadbd?)(-[\d.]+)?)$/i;
const CLIENT_GROUP = /^(client(-server|-mariadb)?|mysql|mariadb-client)$/i;
const LOGIN_KEY = /^(host|password|database|protocol|default_character_set)$/;
const SHARED_KEY = /^(port|socket)$/;

function suitsGroup(key: string, group: string): boolean {
  if (SHARED_KEY.test(key)) return true;
  if (group.toLowerCase() === "client-server") return false;
  if (SERVER_GROUP.test(group)) return !LOGIN_KEY.test(key);
  return LOGIN_KEY.test(key) || /^(user|ssl\w*)$/.test(key);
}

export const MYSQL: Syntax = {
  validName: /^\w[\w.-]*$/,
  findAssignments: assignmentFinder({
    name: String.raw`\w[\w.-]*`,
    sign: `${EQUALS}|(?=${SPACES}(?:#|$))`,
    values: [VALUE],
    sectionLine: SECTION_LINE,
  }),
  spellings: mysqlSpellings,
  isBareFlag,
  keyOf: (name) => name.replaceAll("-", "_").replace(/^loose_/, ""),
  baseOf: (key) => key.replace(/^(enable|disable|skip)_/, ""),
  lists: /^(replicate|binlog)_(wild_)?(do|ignore|rewrite)_(db|table)$|^(plugin_load_add|ignore_(table|db_dirs?))$/,
  repeatable: /^(performance_schema_instrument|optimizer_switch|init_command)$/,
  sections: {
    line: SECTION_LINE,
    top: "forbidden",
    ignoreCase: true,
    known: ["client", "server", "mysql", "mysqld", "mysqld_safe", "mysqldump", "mariadb", "mariadbd"],
    suits: suitsGroup,
    areReadTogether: (one, other) =>
      [SERVER_GROUP, CLIENT_GROUP].some((groups) => groups.test(one) && groups.test(other)),
  },
};

function postgresqlSpellings(value: string, old: OldValue): string[] {
  const isNumberOrWord = /^(-?\d+[a-z]*|-?\d+\.\d+|[a-z_]\w*)$/i.test(value);
  if (old.quote === "" && isNumberOrWord) return [value];
  return [`'${escapeLineEnds(value.replace(/['\\]/g, "$&$&"))}'`];
}

export const POSTGRESQL: Syntax = {
  validName: /^[a-z_]\w*(\.[a-z_]\w*)?$/i,
  findAssignments: assignmentFinder({
    name: String.raw`[A-Za-z_][\w.]*`,
    sign: String.raw`${EQUALS}|[ \t]+`,
    values: [VALUE],
  }),
  spellings: postgresqlSpellings,
  keyOf: lowerCase,
  sign: " = ",
  lists: /^include(_dir|_if_exists)?$/,
};
