import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../helpers/sandbox.ts";
import { TOOLS } from "../helpers/tools.ts";

const PAGES = [
  "README.md",
  ...readdirSync(`${ROOT}/docs`, { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

const read = (page) => readFileSync(`${ROOT}/${page}`, "utf8");

/** A tool's own page, or else the page that it shares, and any further pages about it. */
function pagesOf(tool) {
  const shared = { eval: ["one-liners"], "ping-monitor": ["ping-monitor", "ping-report", "ping-alerts"] };
  const names = shared[tool] ?? [PAGES.includes(`docs/${tool}.md`) ? tool : "extras"];
  return names.map((name) => `docs/${name}.md`);
}

async function fullHelp(box, words) {
  const { stdout } = await box.run([...words, "--help"]);
  if (!stdout.includes("--help-all")) return stdout;
  return (await box.run([...words, "--help-all"])).stdout;
}

/** The flags in a tool's help and in that of each of its commands, as in `-q, --quiet` or `--debug`. */
async function flagsOf(tool) {
  const box = sandbox();
  const help = await fullHelp(box, [tool]);
  const commands = help.match(/^Commands:\n(.+\n)+/m)?.[0].match(/(?<=^ {2})[\w-]+/gm) ?? [];
  const helps = [help, ...(await Promise.all(commands.map((command) => fullHelp(box, [tool, command]))))];
  return [...new Set(helps.join("\n").match(/(?<=^ {2})-\w, --[\w-]+|(?<=^ {6})--[\w-]+/gm))];
}

test.for(TOOLS)("%s has a page that shows a command and its output", (tool) => {
  const page = read(pagesOf(tool)[0]);
  expect(page).toContain(tool);
  expect(page).toMatch(/^```console.*\n\$ /m);
});

test.for(TOOLS)("every flag of %s is in the manual", async (tool) => {
  const flags = await flagsOf(tool);
  const named = [...pagesOf(tool), "docs/conventions.md"]
    .map(read)
    .join("\n")
    .match(/(?<=[ `])--?\w[\w-]*/g);
  expect(flags, "the flags read from the help").toContain("-q, --quiet");
  const isNamed = (flag) => flag.split(", ").some((spelling) => named.includes(spelling));
  expect(flags.filter((flag) => !isNamed(flag))).toEqual([]);
});

test.for(PAGES)("%s starts no tool by its bare name, which is not installed", (page) => {
  const code = read(page).match(/^```(sh|console)[^]*?^```|`[^`\n]+`/gm) ?? [];
  // Two stored files start with "md5list records" and "md5list history".
  const bareCommand = new RegExp(
    String.raw`(^\$ |^> |^\x60|[|;&(] ?)(${TOOLS.join("|")}) (?!records|history)[\w'-].*`,
    "gm",
  );
  expect(code.flatMap((text) => text.match(bareCommand) ?? [])).toEqual([]);
});

test.for(PAGES)("every link in %s leads somewhere", (page) => {
  const links = [
    ...read(page)
      .replace(/```[^]*?```|`[^`]*`/g, "")
      .matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  const broken = links.filter(([, file, anchor]) => {
    const path = join(ROOT, file ? join(dirname(page), file) : page);
    const anchors = () =>
      readFileSync(path, "utf8")
        .match(/(?<=^#+ ).*/gm)
        .map((heading) => heading.toLowerCase().replaceAll(" ", "-"));
    return !existsSync(path) || (anchor && !anchors().includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
