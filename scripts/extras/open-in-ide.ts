import { homedir } from "node:os";
import { posix, resolve, win32 } from "node:path";
import {
  commandToRun,
  flag,
  quote,
  runInForeground,
  script,
  shellQuote,
  statIfPossible,
  ToolError,
  usageError,
} from "toolshed/script";

interface Editor {
  /** Matches the start of the program's file name, which may go on as in `idea64.exe` or `phpstorm.sh`. */
  name: RegExp;
  /** The arguments that open a file at a line. */
  args: (path: string, line: string) => string[];
  needsTerminal?: boolean;
}

const EDITORS: Editor[] = [
  {
    name: /^(idea|intellij|phpstorm|webstorm|pycharm|rubymine|goland|clion|rider)/i,
    args: (path, line) => ["--line", line, path],
  },
  { name: /^(code|codium)/i, args: (path, line) => ["--goto", `${path}:${line}`] },
  { name: /^subl/i, args: (path, line) => [`${path}:${line}`] },
  { name: /^n?vim/i, args: (path, line) => [`+${line}`, "--", path], needsTerminal: true },
];
const EDITOR_NAMES = "idea, phpstorm, code, subl or vim";
const EDITOR_BY_SCHEME = new Map([
  ["phpstorm", "phpstorm"],
  ["vscode", "code"],
  ["subl", "subl"],
  ["mvim", "vim"],
]);

// A URL parser would drop a drive's colon, and cut an unencoded path at its first & or #.
const LINK = /^([a-z][a-z\d+.-]+):(?:\/\/)?(?:[\w/]*\?(?:file|filename|url|f)=(?:file:\/\/)?)?(.+)$/is;
const LINE = /(?::|%3A|#L|&line=)(%?\d{1,11})(?:(?::|&col(?:umn)?=)\d+)?\/?$/i;
/** What is left of a format such as `%%f:%%l`. */
const STRAY_PERCENT = /^(%25|%)(?=\/|%2F|[a-z](:|%3A))/i;

/** Escapes that are not UTF-8 stay as they are. */
function decode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    const decoded = Buffer.from(escapes.replaceAll("%", ""), "hex").toString();
    return decoded.includes("\ufffd") ? escapes : decoded;
  });
}

/** The paths that a link may mean, likeliest first, since only some senders encode theirs. */
function pathsIn(text: string): string[] {
  const isEncoded = /^(%2F|[a-z]%3A)/i.test(text);
  const spellings = [decode(text), isEncoded ? decode(text.replaceAll("+", " ")) : text];
  // A drive may have a slash before it, and a browser may have dropped its colon.
  return spellings.map((path) => path.replace(/^\/?([a-z]):(?=[\\/])|^([a-z])(?=[\\/])/i, "$1$2:"));
}

function parseLink(url: string): { scheme: string; paths: string[]; line: string } {
  const [, scheme, rest] = LINK.exec(url) ?? [];
  if (scheme === undefined || rest === undefined) throw usageError(`${quote(url)} is not a link to a file`);
  // vscode://file/srv/a.php and vscode://file//srv/a.php are both in use.
  const location = rest.replace(/^file\/(?=\/|%2F|[a-z](:|%3A))|^file(?=\/)/i, "");
  // The path's own stray shows whether %2512 is line 12 or line 2512.
  const stray = STRAY_PERCENT.exec(location)?.[0];
  const line = LINE.exec(location)?.[1]?.replace(stray === "%" ? /^%/ : /^%(25(?=\d))?/, "") ?? "1";
  const path = location.slice(stray?.length).replace(LINE, "");
  return { scheme: scheme.toLowerCase(), paths: pathsIn(path), line };
}

function withForwardSlashes(path: string): string {
  if (!/^[a-z]:/i.test(path)) return posix.normalize(path);
  return posix.normalize(path.charAt(0).toUpperCase() + path.slice(1).replaceAll("\\", "/"));
}

/** A browser starts us in any directory, and no shell expands a ~ after an equals sign. */
function absolutePath(path: string): string {
  if (/^[a-z]:/i.test(path)) return path;
  return resolve(path.replace(/^~(?=$|[\\/])/, () => homedir()));
}

function findEditor(nameOrPath: string): Editor & { program: string } {
  const fileName = win32.basename(nameOrPath);
  const editor = EDITORS.find(({ name }) => name.test(fileName));
  if (!editor) throw usageError(`--editor takes ${EDITOR_NAMES}, or the path of one, not ${quote(nameOrPath)}`);
  return { ...editor, program: fileName === nameOrPath ? nameOrPath : absolutePath(nameOrPath) };
}

interface Mapping {
  from: string;
  to: string;
}

function parseMap(map: string): Mapping {
  const [, from, to] = /^([^=]+)=(.+)$/s.exec(map) ?? [];
  if (from === undefined || to === undefined) throw usageError(`--map takes FROM=TO, not ${quote(map)}`);
  return { from, to: absolutePath(to) };
}

/** The longest FROM that is a directory of the path counts. */
function localPath(serverPath: string, maps: Mapping[]): string {
  const path = withForwardSlashes(serverPath);
  const pairs = maps.map(({ from, to }) => ({ from: withForwardSlashes(`${from}/`), to }));
  pairs.sort((one, other) => other.from.length - one.from.length);
  const pair = pairs.find(({ from }) => path.startsWith(from));
  return pair ? posix.join(pair.to, path.slice(pair.from.length)) : path;
}

/** Windows would log in to the host of a path such as //host/share just to look at it. */
function isLocalFile(path: string): boolean {
  const isAbsolute =
    process.platform === "win32" ? /^[a-z]:/i.test(path) && win32.isAbsolute(path) : path.startsWith("/");
  return isAbsolute && !path.includes("\0") && statIfPossible(path)?.isFile() === true;
}

function desktopFile(words: string[], scheme: string, needsTerminal: boolean): string {
  const quoted = words.map((word) => `"${word.replace(/["`$\\]/g, "\\$&")}"`);
  const command = quoted.join(" ").replaceAll("\\", "\\\\").replaceAll("%", "%%");
  return `[Desktop Entry]
Type=Application
Name=Open in IDE
NoDisplay=true
Terminal=${needsTerminal}
Exec=${command} -- %u
MimeType=x-scheme-handler/${scheme};`;
}

function registryFile(words: string[], scheme: string): string {
  const command = [...words, "--", "%1"].map((word) => `"${word.replace(/\\$/, "\\\\")}"`).join(" ");
  const key = `HKEY_CURRENT_USER\\Software\\Classes\\${scheme}`;
  return `Windows Registry Editor Version 5.00

[${key}]
"URL Protocol"=""

[${key}\\shell\\open\\command]
@="${command.replace(/["\\]/g, "\\$&")}"`;
}

script({
  summary: "Open an error page's file link in your editor, with the server's paths mapped.",
  usage: ["open-in-ide URL", "open-in-ide --register"],
  operands: ["url?"],
  flags: {
    map: flag.list("The server's directory FROM is TO here", { placeholder: "FROM=TO" }),
    editor: flag.text(`${EDITOR_NAMES}, or a path`, { placeholder: "EDITOR" }),
    print: flag.toggle("Show the command, and run nothing"),
    register: flag.toggle("Print the .desktop or .reg file that sends links here"),
    scheme: flag.text("With --register, the links to take", { default: "idea" }),
    windows: flag.toggle("With --register, print the .reg file on any system"),
  },
  page: "docs/extras.md",
  examples: [
    ["open-in-ide idea:///srv/app/a.php:12 --map /srv/app=$HOME/app", "Open your copy at line 12"],
    [
      "open-in-ide --register --editor code \\\n  > ~/.local/share/applications/open-in-ide.desktop",
      "Take idea:// links (the manual has the other steps)",
    ],
  ],
  async run(args, { print }) {
    const maps = args.map.map(parseMap);
    const chosen = args.editor === undefined ? undefined : findEditor(args.editor);
    if (args.register) {
      if (!/^[a-z][a-z\d+.-]+$/.test(args.scheme)) throw usageError("--scheme takes a word such as idea or phpstorm");
      const words = [...commandToRun(import.meta.url), ...maps.flatMap(({ from, to }) => ["--map", `${from}=${to}`])];
      if (chosen) words.push("--editor", chosen.program);
      const isWindows = args.windows || process.platform === "win32";
      await print(
        isWindows ? registryFile(words, args.scheme) : desktopFile(words, args.scheme, chosen?.needsTerminal ?? false),
      );
      return;
    }

    if (args.url === undefined) throw usageError("give the link to open");
    const { scheme, paths, line } = parseLink(args.url);
    const candidates = paths.map((path) => localPath(path, maps));
    const path = candidates.find(isLocalFile);
    // Any web page can send a link, so nothing else may reach the editor.
    if (path === undefined) {
      throw new ToolError(`${quote(candidates[0]!)} is not a file here`, { hint: "Is a --map FROM=TO missing?" });
    }
    const editor = chosen ?? findEditor(EDITOR_BY_SCHEME.get(scheme) ?? "idea");
    const words = [editor.program, ...editor.args(path, line)];
    if (args.print) await print(words.map(shellQuote).join(" "));
    else await runInForeground(words);
  },
});
