// Sorts the exports into the topics of the library reference.
import type { Entry } from "./reference-api.ts";

export interface Topic {
  title: string;
  /** The page in docs/ that explains it. */
  page?: string;
  entries: Entry[];
  /** Exports that an earlier module has too, and that are described there. */
  repeated: Entry[];
}

/** Each module's topics. An export belongs to the first one whose `files` matches where it is declared. */
const TOPICS: Record<string, { title: string; files: RegExp; page?: string }[]> = {
  toolshed: [
    { title: "Checksums", files: /tools\/checksum/, page: "md5list" },
    { title: "Watching hosts", files: /tools\/ping/, page: "ping-monitor" },
    { title: "Counting files", files: /tools\/count/, page: "filecount" },
    { title: "Mailchimp batches", files: /tools\/mailchimp/, page: "mailchimp-batch" },
    { title: "Stories", files: /tools\/fiction/, page: "fictionpress" },
    { title: "Masks", files: /tools\/mask/, page: "mask" },
    { title: "Searching and editing text", files: /tools\/(search|edit)/, page: "replace" },
    { title: "Modification times", files: /tools\/mtimes/, page: "sync-mtimes" },
    { title: "Deleting files", files: /tools\/purge/, page: "purge" },
    { title: "Processes", files: /tools\/processes/, page: "kill-matching" },
    { title: "MySQL", files: /tools\/mysql/, page: "sql" },
    { title: "Files", files: /lib\/fs/ },
    { title: "Errors and retries", files: /errors|retry/ },
    { title: "Other helpers", files: /./ },
  ],
  "toolshed/script": [
    {
      title: "Writing a script",
      files: /script\/(script|flag|spec|value-kinds|context|progress|display|shell|stdin|clean-up|top-level)/,
      page: "scripting",
    },
    { title: "Printing rows", files: /script\/rows/ },
    { title: "Messages and the terminal", files: /lib\/(text|net)|terminal|words/ },
    { title: "Input and output files", files: /lib\/fs|stdout/ },
    { title: "The running process", files: /./ },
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

/** Functions come first in each topic, and types last. */
export function groupByTopic(modules: { name: string; entries: Entry[] }[]): { name: string; topics: Topic[] }[] {
  const seen = new Set<string>();
  return modules.map(({ name, entries }) => {
    const rules = TOPICS[name]!;
    const topics: Topic[] = rules.map(({ title, page }) => ({ title, page, entries: [], repeated: [] }));

    for (const entry of entries.toSorted((a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind))) {
      if (isOnlyOptions(entry, entries)) continue;
      const topic = topics[rules.findIndex(({ files }) => files.test(entry.file))]!;
      const key = `${entry.file} ${entry.name}`;
      if (seen.has(key)) topic.repeated.push(entry);
      else topic.entries.push(entry);
      seen.add(key);
    }
    return { name, topics };
  });
}
