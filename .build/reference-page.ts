// Lays out the library reference as Markdown.
import { format, resolveConfig } from "prettier";
import { readApi, type Entry } from "./reference-api.ts";
import { groupByTopic, wordsInCode, type Topic } from "./reference-topics.ts";
import { ROOT } from "./reference-types.ts";

export const PAGE = `${ROOT}/docs/library.md`;

const INTRODUCTION = `# Library reference

Every export of the package, with its signature and options. For a guided start, see [scripting](scripting.md) and
[one-liners](one-liners.md). A \`?\` after a name means that it is optional.

\`npm run reference\` generates this page from the doc comments in \`lib/\`, so make any change there.`;

/** The word before a name keeps the anchors of `flag` and `Flag` apart. */
function title({ kind, name }: Entry): string {
  return kind === "type" || kind === "class" ? `${kind} ${name}` : name;
}

function link(text: string, heading: string): string {
  return `[${text}](#${heading.toLowerCase().replaceAll(" ", "-")})`;
}

function entryLink(entry: Entry): string {
  return link(`\`${entry.name}\``, title(entry));
}

function codeBlock(code: string): string {
  return code && `\`\`\`ts\n${code}\n\`\`\``;
}

function tableCell(text: string): string {
  return text.replace(/^- /, "").replaceAll("\n- ", "<br>").replace(/\s+/g, " ").replaceAll("|", "\\|");
}

function propertyTable(heading: string, members: Entry[]): string {
  if (members.length === 0) return "";
  const rows = members.map(({ name, optional, code, doc }) => [
    `\`${name}${optional ? "?" : ""}\``,
    `\`${code}\``,
    doc,
  ]);
  const lines = [[heading, "Type", "Meaning"], ["---", "---", "---"], ...rows];
  return lines.map((cells) => `| ${cells.map(tableCell).join(" | ")} |`).join("\n");
}

function descriptionBlocks({ code, doc, examples }: Entry): string[] {
  return [codeBlock(code), doc, ...examples.map(codeBlock)];
}

/** Links to the types that an entry names, other than the one that its table of options spells out. */
function typeLinks(entry: Entry, types: Entry[]): string {
  const spelledOut = [entry.name, ...(entry.options?.type.split(/\W+/) ?? [])];
  const words = wordsInCode(entry);
  const named = types.filter(({ name }) => words.includes(name) && !spelledOut.includes(name));
  return named.length > 0 ? `Types: ${named.map(entryLink).join(", ")}` : "";
}

function entryBlocks(entry: Entry, types: Entry[]): string[] {
  const properties = entry.members.filter(({ kind }) => kind === "property");
  const methods = entry.members.filter(({ kind }) => kind === "function");
  return [
    `### ${title(entry)}`,
    ...descriptionBlocks(entry),
    propertyTable("Option", entry.options?.members ?? []),
    propertyTable("Property", properties),
    typeLinks(entry, types),
    ...methods.flatMap((method) => [`#### ${entry.name}.${method.name}`, ...descriptionBlocks(method)]),
  ];
}

function contentsBlocks(module: string, topics: Topic[]): string[] {
  const lines = topics.map(({ title, entries, repeated }) => {
    const values = [...entries, ...repeated].filter(({ kind }) => kind !== "type");
    return `- ${link(title, title)}: ${values.map(entryLink).join(", ")}`;
  });
  return [`From \`"${module}"\`:`, lines.join("\n")];
}

function topicBlocks(module: string, topic: Topic, types: Entry[]): string[] {
  const guide = topic.page ? ` See also [${topic.page}](${topic.page}.md).` : "";
  const repeated = topic.repeated.length > 0 ? ` It also exports ${topic.repeated.map(entryLink).join(", ")}.` : "";
  const entries = topic.entries.flatMap((entry) => entryBlocks(entry, types));
  return [`## ${topic.title}`, `Import these from \`"${module}"\`.${repeated}${guide}`, ...entries];
}

/** The text of docs/library.md, as Prettier would leave it. */
export async function referencePage(): Promise<string> {
  const modules = groupByTopic(readApi());
  const entries = modules.flatMap(({ topics }) => topics.flatMap((topic) => topic.entries));
  const types = entries.filter(({ kind }) => kind === "type" || kind === "class");
  const blocks = [
    INTRODUCTION,
    "## Contents",
    ...modules.flatMap(({ name, topics }) => contentsBlocks(name, topics)),
    ...modules.flatMap(({ name, topics }) => topics.flatMap((topic) => topicBlocks(name, topic, types))),
  ];
  return format(blocks.filter(Boolean).join("\n\n"), { ...(await resolveConfig(PAGE)), filepath: PAGE });
}
