// Stories that change between two downloads, long lists, and what a book says of its story.
import { strFromU8, unzipSync } from "fflate";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { bindBooks, downloadChapters, readCatalogue } from "../../lib/tools/fiction/mod.ts";
import { ao3Page, authorPage, categoryPage, STORIES } from "../helpers/fiction-pages.ts";
import { ORIGIN } from "../helpers/fiction-site.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { collect, sandbox, until } from "../helpers/sandbox.ts";

function talePage(titles, number, { details = "Rated: K - English - Words: 9", extra = "", text = "" } = {}) {
  const options = titles.map((title, n) => `<option value=${n + 1}>${n + 1}. ${title}`);
  const menu = titles.length > 1 ? `<select id=chap_select>${options.join("")}</select>` : "";
  return `<link rel=canonical href='${ORIGIN}/s/7/${number}/Tale'><body>${extra}
<div id=profile_top><b>Tale</b><span class=xgray>${details}</span></div>
${menu}<div id=storytext><p>Text of ${titles[number - 1]}${text}</p></div></body>`;
}

async function bind(box) {
  const [{ path, problems }] = await collect(bindBooks(box.path("out")));
  const files = Object.entries(unzipSync(box.bytes("out/Tale.epub"))).map(([name, bytes]) => [name, strFromU8(bytes)]);
  const chapters = files.filter(([name]) => name.includes("chapter-")).join("");
  return {
    path,
    files: Object.fromEntries(files),
    problems: problems.map(({ message }) => message),
    headings: chapters.match(/(?<=<h1>)[^<]+/g),
    texts: chapters.match(/(?<=Text of )[^<]+/g),
  };
}

/** The list says that the story was updated at 1700000000, which is after `changed`. */
async function taleSite(titles, source = "/s/7/1/Tale") {
  const tale = { titles, text: "", changed: 1700000000 };
  const { url, requests } = await localServer((request, response) => {
    const details = `Rated: K - Words: 9 - Updated: <span data-xutime=${tale.changed}></span>`;
    const list = authorPage([{ id: 7, slug: "Tale", title: "Tale", chapters: tale.titles.length }]);
    const number = Number(request.url.split("/")[3]);
    response.end(request.url === "/u/1" ? list : talePage(tale.titles, number, { details, text: tale.text }));
  });
  const box = sandbox();
  async function download(options) {
    const events = await collect(downloadChapters(url + source, box.path("out"), { delay: 0, ...options }));
    return events.filter(({ type }) => type === "set aside").map(({ path }) => path);
  }
  return { tale, box, url, requests, download };
}

const CHANGES = [
  { name: "an inserted chapter", later: ["Opening", "Dawn", "Noon", "Dusk"], aside: 3 },
  { name: "a dropped chapter and a new one", later: ["Dawn", "Dusk", "Night"], aside: 2 },
  { name: "a dropped middle chapter", later: ["Dawn", "Dusk"], aside: 2 },
  { name: "a dropped last chapter", later: ["Dawn", "Noon"], aside: 1 },
  { name: "all but one dropped", later: ["Dusk"], aside: 3 },
  { name: "a new last chapter", later: ["Dawn", "Noon", "Dusk", "Night"], aside: 0 },
];

for (const source of ["/s/7/1/Tale", "/u/1"]) {
  test.for(CHANGES)(`a download from ${source} follows $name`, async ({ later, aside }) => {
    const { tale, box, requests, download } = await taleSite(["Dawn", "Noon", "Dusk"], source);
    tale.changed = 1600000000;
    await download();
    Object.assign(tale, { titles: later, changed: 1700000000 });
    expect(await download()).toHaveLength(aside);
    expect(await bind(box)).toMatchObject({ texts: later, problems: [] });
    const { stdout } = await box.shell("cat out/*.html out/replaced/*/*");
    for (const title of ["Dawn", "Noon", "Dusk"]) expect(stdout).toContain(`Text of ${title}`);

    requests.length = 0;
    await download();
    expect(requests.map(({ url }) => url)).toEqual([source]);
  });
}

test("--refresh fetches every chapter again, and keeps the old ones whose text differs", async () => {
  const { tale, box, url, download } = await taleSite(["Dawn", "Noon"], "/u/1");
  await download();
  expect(await download({ refresh: true })).toEqual([]);
  tale.text = ", revised";
  const result = await box.run(["fictionpress", "download", `${url}/u/1`, "-o", "out", "--delay", "0", "--refresh"]);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining("Saved 2 chapters; 0 already there") });
  expect((await bind(box)).texts).toEqual(["Dawn, revised", "Noon, revised"]);
  const [run] = readdirSync(box.path("out/replaced"));
  expect(box.read(`out/replaced/${run}/Tale - 2.html`)).toContain("Text of Noon<");
});

test("epub names the chapters that a later menu contradicts, and a download mends them", async () => {
  const later = ["Opening", "Dawn", "Noon"];
  const { box, download } = await taleSite(later, "/u/1");
  box.write("out/Tale - 1.html", talePage(["Dawn", "Noon"], 1));
  box.write("out/Tale - 2.html", talePage(["Dawn", "Noon"], 2));
  box.write("out/Tale - 3.html", talePage(later, 3));
  const stderr = expect.stringMatching(/- 1\.html" is "Dawn"[^]*- 2\.html" is "Noon"/);
  expect(await box.run(["fictionpress", "epub", "out"])).toMatchObject({ code: 1, stderr });
  await download();
  expect(await bind(box)).toMatchObject({ texts: later, problems: [] });
});

test.for([
  { titles: ["Prologue", "Chapter 1", "Chapter 2"] },
  { titles: ["Prologue", "Chapter 1: Dawn"] },
  { titles: ["Chapter 1", "Noon"], headings: ["Chapter 1", "2. Noon"] },
])("a book keeps the titles $titles", async ({ titles, headings = titles }) => {
  const box = sandbox(Object.fromEntries(titles.map((_, n) => [`out/Tale - ${n + 1}.html`, talePage(titles, n + 1)])));
  expect((await bind(box)).headings).toEqual(headings);
});

function filedTale(language) {
  const details = `Rated: Fiction K+ - ${language} - Hurt/Comfort/Sci-Fi - Ann, Bo - Words: 9`;
  const extra = "<div id=pre_story_links><a href=/book/>Books</a><a href=/book/Boats/>Boats</a></div>";
  return sandbox({ "out/Tale - 1.html": talePage(["Dawn"], 1, { details, extra }) });
}

test.for([
  { language: "English", code: "en", isRtl: false },
  { language: "Hebrew", code: "he", isRtl: true },
  { language: "Arabic", code: "ar", isRtl: true },
  { language: "Farsi", code: "fa", isRtl: true },
])("a book in $language has its direction, tags and toc.ncx", async ({ language, code, isRtl }) => {
  const { files } = await bind(filedTale(language));
  const opf = files["book/package.opf"];
  expect(opf).toContain(`<dc:language>${code}<`);
  expect(opf.match(/(?<=<dc:subject>)[^<]+/g)).toEqual(["Boats", "Rated K+", "Hurt/Comfort/Sci-Fi"]);
  expect(opf.includes('page-progression-direction="rtl"')).toBe(isRtl);
  expect(files["book/chapter-1.xhtml"].includes('dir="rtl"')).toBe(isRtl);
  expect(files["book/toc.ncx"]).toContain('<content src="chapter-1.xhtml"/>');
});

test("a right-to-left book passes epubcheck", SYSTEM, async (context) => {
  needs(context, "epubcheck");
  const box = filedTale("Hebrew");
  await bind(box);
  const { stdout } = await box.shell("java -jar $(readlink -f $(command -v epubcheck)) out/Tale.epub");
  expect(stdout).toContain("0 fatals / 0 errors / 0 warnings");
});

test.for([
  { name: "no details", details: "" },
  { name: "a count that is no number", details: "Rated: K - Chapters: many - Words: 9" },
  { name: "a Next button and no menu", extra: "<button>Next &gt;</button>" },
])("a story page with $name is not called one chapter", async (options) => {
  const box = sandbox({ page: talePage(["Dawn"], 1, options) });
  const problems = ['"Tale" does not say how many chapters it has'];
  expect(await readCatalogue(box.path("page"))).toMatchObject({ stories: [], problems });
});

test("a search page is read, although it has an #fs_inside", async () => {
  const box = sandbox({ page: categoryPage(STORIES).replace("</body>", "<div id=fs_inside></div></body>") });
  expect((await readCatalogue(box.path("page"))).stories).toHaveLength(3);
});

/** The fourth page never answers. */
function longList() {
  return localServer(({ url }, response) => {
    const number = Number(url.slice(1));
    if (number < 4) response.end(ao3Page([`<a href="/works/${number}">Work ${number}</a>`], `/${number + 1}`));
  });
}

test("--max-pages ends a list early, and says so", async () => {
  const { url } = await longList();
  expect(await sandbox().run(["fictionpress", `${url}/1`, "--delay", "0", "--max-pages", "2"])).toEqual({
    code: 0,
    stdout: "Work 1\nWork 2\n",
    stderr: expect.stringContaining("a page that was not read"),
  });
});

test("a long list shows its progress, and Ctrl-C prints what was read", async (context) => {
  needs(context, "script");
  const { url } = await longList();
  const running = sandbox().terminal(`exec toolshed fictionpress ${url}/1 ${url}/2 --delay 0`);
  await until(() => running.soFar("stdout").includes("Read 3 pages"));
  running.child.stdin.write("\x03");
  expect(await running.done).toMatchObject({ code: 130, stdout: expect.stringMatching(/Work 1\s+Work 2\s+Work 3/) });
});
