import { asOneTrimmedLine, assignmentFinder, inDoubleQuotes, SECTION_LINE } from "./lines.ts";
import type { OldValue, Syntax } from "./types.ts";

/** Comment lines after a backslash do not end the value. */
const VALUE = String.raw`(?:\\\r?\n(?:[ \t]*[#;].*\r?\n)*|\\.|[^\r\n])*`;
const UNIT_SECTIONS = ["Unit", "Install", "Service", "Socket", "Timer", "Path", "Mount", "Automount", "Swap", "Slice"];
/** Any other `%`, as in `50%`, stands for itself. */
const SPECIFIER = /%[a-z\d%]/i;
const WELL_FORMED_VARIABLES = /^(?:\w+=(?:[^\s"'\\]*|"[^"\\]*")(?: +|$))+$/;

const LISTS = [
  "Environment|DeviceAllow|(Load|Set)Credential(Encrypted)?",
  "IO(Device\\w+|(Read|Write)\\w+Max)|SocketBind(Allow|Deny)|IP(In|E)gressFilterPath",
];
const DEPENDENCIES =
  "After|Before|Wants|Requires|Requisite|BindsTo|PartOf|Upholds|Conflicts|On(Failure|Success)|RequiresMountsFor";
const SETTABLE_LISTS = [
  DEPENDENCIES,
  "EnvironmentFile|Exec(StartPre|StartPost|StopPost|Condition)",
  "Documentation|(Condition|Assert)\\w+|(Wanted|Required)By|Also|Alias|Sockets|(Pass|Unset)Environment",
  "(ReadWrite|ReadOnly|Inaccessible|Bind|BindReadOnly|Exec|NoExec)Paths|TemporaryFileSystem|SupplementaryGroups",
  "(Mount|Extension)Images|ExtensionDirectories|ExecSearchPath|(Success|RestartPrevent|RestartForce)ExitStatus",
  "SystemCall(Filter|Log)|IPAddress(Allow|Deny)|RestrictNetworkInterfaces|DisableControllers",
];

const INSTALL_KEY = /^((Wanted|Required|Upheld)By|Also|Alias|DefaultInstance)$/;
const UNIT_KEY_STARTS = [
  DEPENDENCIES,
  "Description|Documentation|Condition|Assert|DefaultDependencies|StartLimit|Job|RefuseManual|StopWhenUnneeded",
  "(Failure|Success)Action|AllowIsolate|IgnoreOnIsolate|CollectMode|JoinsNamespaceOf|\\w*Propagate",
];
const UNIT_KEY = new RegExp(`^(${UNIT_KEY_STARTS.join("|")})`);

function suits(key: string, section: string): boolean {
  if (INSTALL_KEY.test(key)) return section === "Install";
  if (UNIT_KEY.test(key)) return section === "Unit";
  return section !== "Unit" && section !== "Install";
}

function itemName(key: string, value: string): string | undefined {
  if (key !== "Environment") return undefined;
  const hasSeveral = /\s["']?\w+=/.test(value);
  return hasSeveral ? undefined : /^["']?(\w+)=/.exec(value)?.[1];
}

function spellings(value: string, old: OldValue): string[] {
  const expands = UNIT_SECTIONS.includes(old.section ?? "") && SPECIFIER.test(value);
  const escaped = expands ? value.replaceAll("%", "%%") : value;
  const isOneVariable = old.name === "Environment" && /^\w+=/.test(value) && !WELL_FORMED_VARIABLES.test(value);
  const spelling = isOneVariable ? inDoubleQuotes(escaped) : escaped;
  return spelling.endsWith("\\") ? [] : asOneTrimmedLine(spelling);
}

export const SYSTEMD: Syntax = {
  validName: /^[\w-]+(\[[\w@.]+\])?$/,
  findAssignments: assignmentFinder({ values: [VALUE], sectionLine: SECTION_LINE }),
  spellings,
  caution: (value, spelling) =>
    spelling.split("%").length > value.split("%").length
      ? "each % was written as %%; for a specifier such as %i, use --verbatim"
      : undefined,
  sign: "=",
  lists: new RegExp(`^(${LISTS.join("|")})$`),
  settableLists: new RegExp(`^(${SETTABLE_LISTS.join("|")})$`),
  itemName,
  repeatable: /^(Exec|Listen|On|Path|Restrict(AddressF|Names|FileS))|^(Address|DNS|NTP|Domains)$|Capabilit/,
  sections: { line: SECTION_LINE, top: "forbidden", known: UNIT_SECTIONS, suits },
};
