import type { Zippable } from "fflate";
import { markup, type Content, type Markup } from "../../text/markup.ts";
import { isRightToLeft, type Classification } from "./classification.ts";

export interface BookChapter {
  number: number;
  title: string;
  text: Markup;
}

export interface Book extends Classification {
  /** Stays the same when the book is bound again, so that readers keep their place. */
  id: string;
  title: string;
  author: string;
  summary: string;
  /** The address of the story's first chapter, or `""`. */
  url: string;
  /** In epoch seconds, as is `updated`. */
  published: number | null;
  updated: number | null;
  /** `Complete`, `In progress` or `""`. */
  status: string;
  chapters: BookChapter[];
  /** How many chapters the whole story has. */
  chapterCount: number;
  /** The chapters that were asked for in words, or `""` for all. */
  part: string;
  /** The missing chapters in words, or `""`. */
  missing: string;
}

/** How to know a book that we made, which may be replaced without `--force`. */
export const OUR_BOOK = { kind: "a book that fictionpress bound", start: /urn:toolshed:story:/ };

const STYLESHEET = `h1, h2, .center, .byline { text-align: center }
.left { text-align: left }
.right { text-align: right }
.indented { margin-left: 2em }
pre { white-space: pre-wrap }
nav ol { list-style: none }
`;

const XML_DECLARATION = markup`<?xml version="1.0" encoding="UTF-8"?>`;

const CONTAINER = markup`${XML_DECLARATION}
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

const CONTENTS_PAGE = "contents";
const UNCOMPRESSED = { level: 0 } as const;

/** One XHTML file of the book. `name` has no extension. */
interface Page {
  name: string;
  heading: string;
  body: Content;
}

function chapterPageName({ number }: BookChapter): string {
  return `chapter-${number}`;
}

/** The day in UTC, such as `2023-07-22`. Empty for none, or for one beyond the year 9999. */
function isoDay(epoch: number | null): string {
  if (epoch === null || epoch >= Date.UTC(10_000) / 1000) return "";
  return new Date(epoch * 1000).toISOString().slice(0, "YYYY-MM-DD".length);
}

function fullTitle({ title, part }: Book): string {
  return part ? `${title} (${part})` : title;
}

function titlePage(book: Book): Page {
  const { author, summary, url, status, part, chapterCount, missing } = book;
  const body: Markup[] = [];
  if (author) body.push(markup`<p class="byline">by ${author}</p>`);
  if (summary) body.push(markup`<p>${summary}</p>`);
  const facts = {
    Fandom: book.fandom,
    Rating: book.rating,
    Genre: book.genre,
    Source: url,
    Published: isoDay(book.published),
    Updated: isoDay(book.updated),
    Status: status,
  };
  for (const [label, value] of Object.entries(facts)) {
    if (value) body.push(markup`<p>${label}: ${value}</p>`);
  }
  if (part) body.push(markup`<p><em>This copy has only ${part} of ${chapterCount}.</em></p>`);
  if (missing) body.push(markup`<p><em>This copy lacks ${missing}.</em></p>`);
  return { name: "title", heading: fullTitle(book), body };
}

function contentsPage({ chapters }: Book): Page {
  const items = chapters.map(
    (chapter) => markup`<li><a href="${chapterPageName(chapter)}.xhtml">${chapter.title}</a></li>\n`,
  );
  return { name: CONTENTS_PAGE, heading: "Contents", body: markup`<nav epub:type="toc"><ol>${items}</ol></nav>` };
}

function chapterPage(chapter: BookChapter): Page {
  return { name: chapterPageName(chapter), heading: chapter.title, body: chapter.text };
}

function pageDocument({ heading, body }: Page, language: string): Markup {
  const namespaces = markup`xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"`;
  const direction = isRightToLeft(language) ? markup` dir="rtl"` : "";
  return markup`${XML_DECLARATION}
<!DOCTYPE html>
<html ${namespaces} lang="${language}" xml:lang="${language}"${direction}>
<head><title>${heading}</title><link rel="stylesheet" href="style.css"/></head>
<body><h1>${heading}</h1>
${body}</body></html>`;
}

function manifestItem({ name }: Page): Markup {
  const properties = name === CONTENTS_PAGE ? markup` properties="nav"` : "";
  return markup`<item id="${name}" href="${name}.xhtml" media-type="application/xhtml+xml"${properties}/>\n`;
}

function identifier({ id, part }: Book): string {
  // A reader must not take a part for the whole book.
  const name = part ? `${id} ${part}` : id;
  return `urn:toolshed:story:${encodeURIComponent(name.toWellFormed())}`;
}

/** The contents as EPUB 2 readers look for them. */
function ncxDocument(book: Book): Markup {
  const points = book.chapters.map((chapter, index) => {
    const name = chapterPageName(chapter);
    const target = markup`<navLabel><text>${chapter.title}</text></navLabel><content src="${name}.xhtml"/>`;
    return markup`<navPoint id="${name}" playOrder="${index + 1}">${target}</navPoint>\n`;
  });
  return markup`${XML_DECLARATION}
<ncx version="2005-1" xmlns="http://www.daisy.org/z3986/2005/ncx/">
<head><meta name="dtb:uid" content="${identifier(book)}"/></head>
<docTitle><text>${fullTitle(book)}</text></docTitle>
<navMap>
${points}</navMap>
</ncx>`;
}

function packageDocument(book: Book, pages: Page[]): Markup {
  const { author, summary, language, url, status, fandom, rating, genre } = book;
  const published = isoDay(book.published);
  const source = url ? markup`<dc:source>${url}</dc:source>` : "";
  const date = published ? markup`<dc:date>${published}</dc:date>` : "";
  const tags = [status, fandom, rating && `Rated ${rating}`, genre].filter((tag) => tag !== "");
  const subjects = tags.map((tag) => markup`<dc:subject>${tag}</dc:subject>`);
  const direction = isRightToLeft(language) ? markup` page-progression-direction="rtl"` : "";
  const creator = author ? markup`<dc:creator>${author}</dc:creator>` : "";
  const description = summary ? markup`<dc:description>${summary}</dc:description>` : "";
  // The format allows no fraction of a second.
  const modified = new Date().toISOString().replace(/\.\d+Z$/, "Z");
  const readingOrder = pages.map(({ name }) => markup`<itemref idref="${name}"/>`);
  return markup`${XML_DECLARATION}
<package version="3.0" unique-identifier="id" xmlns="http://www.idpf.org/2007/opf">
<metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:identifier id="id">${identifier(book)}</dc:identifier>
<dc:title>${fullTitle(book)}</dc:title>
<dc:language>${language}</dc:language>
${creator}
${description}
${source}${date}${subjects}
<meta property="dcterms:modified">${modified}</meta>
</metadata>
<manifest>
<item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>
<item id="style" href="style.css" media-type="text/css"/>
${pages.map(manifestItem)}</manifest>
<spine toc="ncx"${direction}>${readingOrder}</spine>
</package>`;
}

/** A book as an EPUB 3 file. */
export async function epubBytes(book: Book): Promise<Uint8Array> {
  const { strToU8, zipSync } = await import("fflate");
  const pages = [titlePage(book), contentsPage(book), ...book.chapters.map(chapterPage)];
  const files: Zippable = {
    // The format wants this first and uncompressed.
    mimetype: [strToU8("application/epub+zip"), UNCOMPRESSED],
    // Next and uncompressed too, so that `OUR_BOOK` finds the identifier at the start of the file.
    "book/package.opf": [strToU8(packageDocument(book, pages).text), UNCOMPRESSED],
    "META-INF/container.xml": strToU8(CONTAINER.text),
    "book/toc.ncx": strToU8(ncxDocument(book).text),
    "book/style.css": strToU8(STYLESHEET),
  };
  for (const page of pages) files[`book/${page.name}.xhtml`] = strToU8(pageDocument(page, book.language).text);
  return zipSync(files);
}
