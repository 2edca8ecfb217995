// Finds the other files that a config file's reader takes settings from.
import { basename, dirname, join, resolve } from "node:path";
import { readDirectory } from "../../../fs/directory.ts";
import type { SyntaxName } from "../syntax/table.ts";

const INCLUDE_LINES: Partial<Record<SyntaxName, RegExp>> = {
  sshd: /^[ \t]*include[ \t=]+(?<files>[^#\r\n]+)/gim,
  mysql: /^[ \t]*!include(?<directory>dir)?[ \t]+(?<file>.*\S)/gm,
  postgresql: /^[ \t]*include(?:(?<directory>_dir)|_if_exists)?[ \t=]+'(?<file>[^'\r\n]+)'/gim,
};

const DROP_IN_ENDINGS: Partial<Record<SyntaxName, string>> = {
  sshd: ".conf",
  mysql: ".cnf",
  postgresql: ".conf",
  systemd: ".conf",
  sysctl: ".conf",
  php: ".ini",
};

/** The files that a path names. Its last part may have one `*`. */
function expand(pattern: string): string[] {
  const [start = "", ending] = basename(pattern).split("*");
  if (ending === undefined) return [pattern];
  try {
    const names = readDirectory(dirname(pattern)).map(({ name }) => name);
    const matching = names.filter((name) => name.startsWith(start) && name.endsWith(ending) && !name.startsWith("."));
    return matching.sort().map((name) => join(dirname(pattern), name));
  } catch {
    // A drop-in directory need not exist.
    return [];
  }
}

/** The files that the include lines in `text` name, in order. */
export function includedFiles(path: string, text: string, syntaxName: SyntaxName): string[] {
  const includeLine = INCLUDE_LINES[syntaxName];
  if (!includeLine) return [];
  return [...text.matchAll(includeLine)].flatMap(({ groups }) => {
    const { directory, file = "", files } = groups ?? {};
    const named = files?.replaceAll('"', "").trim().split(/\s+/) ?? [file];
    const patterns = directory ? [join(file, `*${DROP_IN_ENDINGS[syntaxName]}`)] : named;
    return patterns.flatMap((pattern) => expand(resolve(dirname(path), pattern)));
  });
}

/** The files near `path` that its reader, as it is usually set up, prefers to it. */
export function strongerDropIns(path: string, syntaxName: SyntaxName): string[] {
  const ending = DROP_IN_ENDINGS[syntaxName];
  if (ending === undefined) return [];
  const fullPath = resolve(path);
  const directory = dirname(fullPath);
  if (directory.endsWith(".d")) {
    const siblings = expand(join(directory, `*${ending}`));
    if (syntaxName === "sshd") return siblings.filter((sibling) => sibling < fullPath);
    const later = siblings.filter((sibling) => sibling > fullPath);
    return syntaxName === "sysctl" ? [...later, join(directory, "../sysctl.conf")] : later;
  }
  if (syntaxName === "systemd") return expand(`${fullPath}.d/*.conf`);
  if (syntaxName === "php") return expand(join(directory, "conf.d/*.ini"));
  return syntaxName === "postgresql" ? [join(directory, "postgresql.auto.conf")] : [];
}
