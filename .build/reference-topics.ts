// Sorts the exports into the topics of the library reference.
import type { Entry } from "./reference-api.ts";

interface Rule {
  title: string;
  /** An export belongs to the first topic that matches the file where it is declared. */
  files: RegExp;
  /** The page in docs/ that explains it. */
  page?: string;
  /** Stands in the contents in place of its names. */
  note?: string;
}

export interface Topic extends Rule {
  entries: Entry[];
  /** Exports that another module has too, and that are described there. */
  repeated: Entry[];
}

export interface Module {
  name: string;
  topics: Topic[];
}

/** Exports of the kit that few scripts need, by name. They go to its last topic. */
const PLUMBING = `allowTimeToStop commandToRun commandWords createStdin ignoreClosedPipe isWebUrl keepColors
  leaveSignalsAlone retryMessage stdoutFile untilIdle`.split(/\s+/);

/** These open their topics, and so describe the options that others share with them. */
const LEADING = ["script", "flag", "$", "ToolError", "hashFiles", "planPurge", "connect"];

/** The modules and their topics, in the order of the reference. */
const TOPICS: Record<string, Rule[]> = {
  "toolshed/script": [
    { title: "Scripts and flags", files: /script\/(script|flag|spec|value-kinds|context|stdin)/, page: "scripting" },
    { title: "Commands", files: /script\/(shell|top-level)/, page: "commands" },
    { title: "Progress and rows", files: /script\/(progress|display|rows)/ },
    { title: "Messages and the terminal", files: /lib\/text|terminal|words/ },
    { title: "Input and output files", files: /lib\/fs|stdout/ },
    { title: "Plumbing", files: /./, note: "The bundled tools use these. Few scripts need them." },
  ],
  toolshed: [
    { title: "Files", files: /lib\/fs/ },
    { title: "Errors and retries", files: /lib\/(text\/errors|net)/ },
    { title: "Other helpers", files: /lib\/(text|process)/ },
    { title: "Checksums", files: /tools\/checksum/, page: "md5list" },
    { title: "Watching hosts", files: /tools\/ping/, page: "ping-monitor" },
    { title: "Counting files", files: /tools\/count/, page: "filecount" },
    { title: "Searching and editing text", files: /tools\/(search|edit)/, page: "replace" },
    { title: "Modification times", files: /tools\/mtimes/, page: "sync-mtimes" },
    { title: "Deleting files", files: /tools\/purge/, page: "purge" },
    { title: "Processes", files: /tools\/processes/, page: "kill-matching" },
    { title: "MySQL", files: /tools\/mysql/, page: "sql" },
    { title: "Mailchimp batches", files: /tools\/mailchimp/, page: "mailchimp-batch" },
    { title: "Stories", files: /tools\/fiction/, page: "fictionpress" },
    { title: "Masks", files: /tools\/mask/, page: "mask" },
  ],
  "toolshed/serve": [{ title: "Serving actions", files: /./, page: "serve" }],
  "toolshed/client": [{ title: "Calling actions", files: /./, page: "serve" }],
};

const KIND_ORDER = ["function", "constant", "class", "type"];

/** The words in the types of an entry, its members and its options. */
export function wordsInCode(entry: Entry): string[] {
  const parts = [entry, ...entry.members, ...(entry.options?.members ?? [])];
  return parts.flatMap(({ code }) => code.split(/\W+/));
}

/** Whether only the tables of options need this type. They spell it out, so it needs no section. */
function isOnlyOptions({ kind, name }: Entry, entries: Entry[]): boolean {
  if (kind !== "type" || !name.endsWith("Options")) return false;
  const users = entries.filter((entry) => entry.name !== name && wordsInCode(entry).includes(name));
  return users.every(({ options }) => options?.type.includes(name));
}

function topicOf({ name, file }: Entry, topics: Topic[]): Topic {
  return PLUMBING.includes(name) ? topics.at(-1)! : topics.find(({ files }) => files.test(file))!;
}

/** Functions come first in each topic, and types last. */
function rank({ kind, name }: Entry): number {
  return LEADING.includes(name) ? -1 : KIND_ORDER.indexOf(kind);
}

export function groupByTopic(modules: { name: string; entries: Entry[] }[]): Module[] {
  const seen = new Set<string>();
  const grouped = modules.map(({ name, entries }) => {
    const topics: Topic[] = TOPICS[name]!.map((rule) => ({ ...rule, entries: [], repeated: [] }));

    for (const entry of entries.toSorted((a, b) => rank(a) - rank(b))) {
      if (isOnlyOptions(entry, entries)) continue;
      const topic = topicOf(entry, topics);
      const key = `${entry.file} ${entry.name}`;
      if (seen.has(key)) topic.repeated.push(entry);
      else topic.entries.push(entry);
      seen.add(key);
    }
    return { name, topics };
  });
  return Object.keys(TOPICS).map((name) => grouped.find((module) => module.name === name)!);
}
