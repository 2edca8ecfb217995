import { toJson } from "../../text/json.ts";
import { quote } from "../../text/quote.ts";
import { formatCount, formatNumber } from "../../text/units.ts";
import type { Catalogue } from "./catalogue.ts";

export const CATALOGUE_FORMATS = ["urls", "tsv", "json", "aria2", "titles"] as const;

type CatalogueFormat = (typeof CATALOGUE_FORMATS)[number];

function catalogueLines(catalogue: Catalogue, format: CatalogueFormat): string[] {
  const { stories, works } = catalogue;
  const chapterLinks = stories.flatMap(({ chapters }) => chapters);
  const workLinks = works.map(({ url, title }) => ({ url, file: title }));
  const links = [...chapterLinks, ...workLinks];
  switch (format) {
    case "urls":
      return links.map(({ url }) => url);
    case "tsv":
      return links.map(({ url, file }) => `${url}\t${file}`);
    case "aria2":
      return links.flatMap(({ url, file }) => [url, `  out=${file}`]);
    case "titles":
      return [...stories, ...works].map(({ title }) => title);
    case "json":
      return [toJson(catalogue)];
  }
}

export function catalogueText(catalogue: Catalogue, format: CatalogueFormat): string {
  const lines = catalogueLines(catalogue, format);
  return lines.map((line) => `${line}\n`).join("");
}

export function extendedMessage({ title, chapterCount }: { title: string; chapterCount: number }): string {
  return `${quote(title)} has ${formatCount(chapterCount, "chapter")}, more than were listed`;
}

export function outdatedMessage({ title, wanted }: { title: string; wanted: number }): string {
  return `${quote(title)} has changed on the site; fetching ${formatCount(wanted, "chapter")} again`;
}

export function downloadSummary({ saved, kept, failed }: Record<"saved" | "kept" | "failed", number>): string {
  return `Saved ${formatCount(saved, "chapter")}; ${formatNumber(kept)} already there, ${formatNumber(failed)} failed`;
}
