// Lays out the library reference as Markdown.
import { basename } from "node:path";
import { format, resolveConfig } from "prettier";
import { readApi, type Entry } from "./reference-api.ts";
import { groupByTopic, wordsInCode, type Module, type Topic } from "./reference-topics.ts";
import { ROOT } from "./reference-types.ts";

const INTRODUCTION = `# Library reference

Every export of the package, with a page for each import path. For a guided start, see [scripting](scripting.md) and
[one-liners](one-liners.md). \`npm run reference\` makes these pages from the doc comments in \`lib/\`, so make any change
there.`;

/** The word before a name keeps the anchors of `flag` and `Flag` apart. */
function title({ kind, name }: Entry): string {
  return kind === "type" || kind === "class" ? `${kind} ${name}` : name;
}

function anchor(heading: string): string {
  return `#${heading.toLowerCase().replaceAll(" ", "-")}`;
}

/** `script.md` for `toolshed/script`. */
function fileName({ name }: Module): string {
  return `${basename(name)}.md`;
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

/** What the reference knows of all its pages, and of the rows that it has shown so far. */
class Reference {
  readonly #modules: Module[];
  readonly #types: Entry[];
  /** The entry under which each row of a table first stood. */
  readonly #rowOwners = new Map<string, Entry>();

  constructor(modules: Module[]) {
    this.#modules = modules;
    this.#types = modules.flatMap(entriesOf).filter(({ kind }) => kind === "type" || kind === "class");
  }

  #link(entry: Entry, folder = ""): string {
    const isIt = ({ file, name }: Entry): boolean => file === entry.file && name === entry.name;
    const module = this.#modules.find((each) => entriesOf(each).some(isIt))!;
    return `[\`${entry.name}\`](${folder}${fileName(module)}${anchor(title(entry))})`;
  }

  /** A table of the members that are new, and links to where the others are described. */
  #memberBlocks(entry: Entry, heading: string, members: Entry[]): string[] {
    const byOwner = new Map<Entry, Entry[]>([[entry, []]]);
    for (const member of members) {
      const row = [member.file, member.name, member.optional, member.code, member.doc].join("\t");
      const owner = this.#rowOwners.get(row) ?? entry;
      this.#rowOwners.set(row, owner);
      byOwner.set(owner, [...(byOwner.get(owner) ?? []), member]);
    }
    const table = propertyTable(heading, byOwner.get(entry)!);
    byOwner.delete(entry);
    const shared = [...byOwner].map(([owner, rows]) => {
      return `${rows.map(({ name }) => `\`${name}\``).join(", ")} as in ${this.#link(owner)}`;
    });
    return [table, shared.length > 0 ? `It ${table ? "also " : ""}has ${shared.join("; ")}.` : ""];
  }

  /** Links to the types that an entry names, other than the one that its table of options spells out. */
  #typeLinks(entry: Entry): string {
    const spelledOut = [entry.name, ...(entry.options?.type.split(/\W+/) ?? [])];
    const words = wordsInCode(entry);
    const named = this.#types.filter(({ name }) => words.includes(name) && !spelledOut.includes(name));
    return named.length > 0 ? `Types: ${named.map((type) => this.#link(type)).join(", ")}` : "";
  }

  #entryBlocks(entry: Entry): string[] {
    const properties = entry.members.filter(({ kind }) => kind === "property");
    const methods = entry.members.filter(({ kind }) => kind === "function");
    return [
      `### ${title(entry)}`,
      ...descriptionBlocks(entry),
      ...this.#memberBlocks(entry, "Option", entry.options?.members ?? []),
      ...this.#memberBlocks(entry, "Property", properties),
      this.#typeLinks(entry),
      ...methods.flatMap((method) => [`#### ${entry.name}.${method.name}`, ...descriptionBlocks(method)]),
    ];
  }

  #topicBlocks({ title, page, note = "", entries, repeated }: Topic): string[] {
    const guide = page ? `See also [${page}](../${page}.md).` : "";
    const others = repeated.map((entry) => this.#link(entry)).join(", ");
    const lead = [note, guide, others && `Also exported here: ${others}.`].join(" ").trim();
    return [`## ${title}`, lead, ...entries.flatMap((entry) => this.#entryBlocks(entry))];
  }

  pageBlocks({ name, topics }: Module): string[] {
    return [
      `# "${name}"`,
      "A page of the [library reference](../library.md). A `?` after a name means that it is optional.",
      ...topics.flatMap((topic) => this.#topicBlocks(topic)),
    ];
  }

  contentsBlocks(module: Module): string[] {
    const page = `library/${fileName(module)}`;
    const lines = module.topics.map(({ title, note, entries, repeated }) => {
      const values = [...entries, ...repeated].filter(({ kind }) => kind !== "type");
      const contents = note ?? values.map((entry) => this.#link(entry, "library/")).join(", ");
      return `- [${title}](${page}${anchor(title)}): ${contents}`;
    });
    return [`## ["${module.name}"](${page})`, lines.join("\n")];
  }
}

function entriesOf({ topics }: Module): Entry[] {
  return topics.flatMap(({ entries }) => entries);
}

/** The text of each page by its path, as Prettier would leave it. */
export async function referencePages(): Promise<Map<string, string>> {
  const modules = groupByTopic(readApi());
  const reference = new Reference(modules);
  const pages = new Map<string, string>();

  async function add(page: string, blocks: string[]): Promise<void> {
    const filepath = `${ROOT}/docs/${page}`;
    const settings = await resolveConfig(filepath);
    pages.set(filepath, await format(blocks.filter(Boolean).join("\n\n"), { ...settings, filepath }));
  }

  await add("library.md", [INTRODUCTION, ...modules.flatMap((module) => reference.contentsBlocks(module))]);
  for (const module of modules) await add(`library/${fileName(module)}`, reference.pageBlocks(module));
  return pages;
}
