import { expect, test } from "vitest";
import { markup } from "../../../../lib/text/markup.ts";
import { readCatalogue } from "../../../../lib/tools/fiction/mod.ts";
import { browserPage } from "../../../helpers/browser.ts";
import { SAVED_AS } from "../../../helpers/data.ts";
import { authorPage, categoryPage, STORIES } from "../../../helpers/fiction-pages.ts";
import { site } from "../../../helpers/fiction-site.ts";
import { SYSTEM } from "../../../helpers/needs.ts";
import { sandbox } from "../../../helpers/sandbox.ts";

const [LAMP, CAFE] = STORIES;
const PAGE = authorPage([CAFE], { canonical: "" });
const ADDRESS = "https://saved.example.org/u/77";
const readSaved = (content) => readCatalogue(sandbox({ page: content }).path("page"));

/** In Internet Explorer's form, with a frame after the page. */
function mhtml(charset, encoding, body) {
  const text = `From: "Saved by Windows Internet Explorer 8"
MIME-Version: 1.0
Content-Type: multipart/related;
\ttype="text/html";
\tboundary="----=_NextPart_000"

This is a multi-part message in MIME format.

------=_NextPart_000
Content-Type: text/html;
\tcharset="${charset}"
Content-Transfer-Encoding: ${encoding}
Content-Location: ${ADDRESS}

${body}
------=_NextPart_000
Content-Type: text/html

${authorPage([LAMP])}
------=_NextPart_000--
`;
  return text.replaceAll("\n", "\r\n");
}

const WINDOWS_MHTML = mhtml("Windows-1252", "quoted-printable", PAGE.replaceAll("=", "=3D").replaceAll("é", "=E9"));
const WITH_NOTE = `<!-- saved from url=(0030)${ADDRESS} -->\n${PAGE}`;

test.for([
  ["MHTML in a code page", WINDOWS_MHTML],
  ["MHTML in base64 UTF-16", mhtml("unicode", "base64", Buffer.from(`\ufeff${PAGE}`, "utf16le").toString("base64"))],
  ["MHTML that an editor saved as UTF-16", SAVED_AS["UTF-16LE"](WINDOWS_MHTML.replaceAll("\r", ""))],
  ["MHTML with a BOM", `\ufeff${WINDOWS_MHTML}`],
  ["a complete page", WITH_NOTE],
  ["SingleFile", `<html><!--\n Page saved with SingleFile \n url: ${ADDRESS} \n-->${PAGE}`],
  ["Firefox's view-source", markup`<body id=viewsource><pre>${authorPage([CAFE], { canonical: ADDRESS })}</pre>`.text],
])("%s is read", async ([, content]) => {
  expect(await readSaved(content)).toMatchObject({
    origin: "https://saved.example.org",
    stories: [{ title: "Café Nights" }],
    warnings: [],
  });
});

test("what Chromium saves is read: MHTML with a frame, and view-source", SYSTEM, async (context) => {
  const page = await browserPage(context);
  const withFrame = categoryPage([CAFE]).replace("<script>", "<iframe src=/frame></iframe><script>");
  const { url } = await site({ "/list": [withFrame, withFrame], "/frame": [categoryPage([LAMP])] });
  await page.goto(`${url}/list`);
  const session = await page.context().newCDPSession(page);
  const { data } = await session.send("Page.captureSnapshot");
  expect(data).toContain(LAMP.slug);
  expect((await readSaved(data)).stories).toMatchObject([{ title: "Café Nights" }]);

  await page.goto(`view-source:${url}/list`);
  expect((await readSaved(await page.content())).stories).toMatchObject([{ title: "Café Nights" }]);
});

test.for([
  ["a Safari web archive", "bplist00\x01"],
  ["a ZIP archive", "PK\x03\x04"],
  ["a PDF file", "%PDF-1.7"],
  ["plain text", "Sample Author\nMy Stories 3\n"],
  ["an MHTML file with no page", "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b--\n"],
  ["a login page", "<title>Login | FictionPress</title><input type=password>"],
  ["Cloudflare challenge", "<title>Un instant…</title><form id=challenge-form></form>"],
  ["Cloudflare showed", "<title>Attention Required! | Cloudflare</title>"],
  ["its tab says 3 stories", authorPage([], { tab: 3 })],
])("the refusal says: %s", async ([name, content]) => {
  await expect(readSaved(content)).rejects.toThrow(name);
});

test("a saved page's folder is named", async () => {
  const box = sandbox({ "Author_files/": "" });
  await expect(readCatalogue(box.path("Author_files"))).rejects.toMatchObject({
    hint: "Give the .html file beside it",
  });
});

test("a list that is cut off between rows is warned of", async () => {
  const page = categoryPage([CAFE, LAMP]);
  const { warnings } = await readSaved(page.slice(0, page.lastIndexOf("<div class='z-list")));
  expect(warnings).toEqual(["the page is cut off, so the list may be incomplete"]);
});

test("a page that is cut off within a link gives no made-up address", async () => {
  const page = `<!-- saved from url=(0030)${ADDRESS} -->${categoryPage([CAFE, LAMP])}`.replaceAll("'", '"');
  const { stories } = await readSaved(page.slice(0, page.indexOf(LAMP.slug) + 5));
  expect(stories.map(({ slug }) => slug)).toEqual([CAFE.slug]);
});
