import { Linter } from "eslint";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { browserPage } from "../helpers/browser.ts";
import { SAVED_AS } from "../helpers/data.ts";
import {
  ao3Page,
  authorPage,
  CHALLENGE,
  chapterPage,
  mobilePage,
  NOT_FOUND,
  STORIES,
} from "../helpers/fiction-pages.ts";
import { lines, ORIGIN, read, site, urlsOf } from "../helpers/fiction-site.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { ROOT, sandbox, until } from "../helpers/sandbox.ts";

const FAVOURITE = { id: 5, slug: "Other", title: "Other", chapters: 1, kind: "favstories" };
const FILES = [
  "The-Lamp-Room - 1.html",
  "The-Lamp-Room - 2.html",
  "The-Lamp-Room - 3.html",
  "Café-Nights - 1.html",
  "the-lamp-room (3100009) - 1.html",
  "the-lamp-room (3100009) - 2.html",
];

test.for([
  [[], urlsOf(STORIES)],
  [["--format", "tsv"], urlsOf(STORIES).map((url, n) => `${url}\t${FILES[n]}`)],
  [
    ["--format", "aria2", "--story", "3100007"],
    [urlsOf([STORIES[1]])[0], `  out=${FILES[3]}`],
  ],
  [
    ["--format", "titles"],
    ["The Lamp Room", "Café Nights", "the lamp's room & more"],
  ],
  [["--story", "3100001", "--story", "3100007,3100009"], urlsOf(STORIES)],
  [["--favorites"], urlsOf([FAVOURITE])],
  [["--story", "3100009", "--origin", "http://127.0.0.1:9/x"], urlsOf([STORIES[2]], "http://127.0.0.1:9")],
])("an author's page with %j", async ([args, expected]) => {
  expect(await read(authorPage([...STORIES, FAVOURITE]), ...args)).toEqual({
    code: 0,
    stdout: lines(expected),
    stderr: "",
  });
});

test("as JSON", async () => {
  expect(JSON.parse((await read(authorPage([STORIES[1]]), "--format", "json")).stdout).stories).toEqual([
    {
      id: "3100007",
      slug: "Caf%C3%A9-Nights",
      title: "Café Nights",
      summary: "A keeper counts ships. Chapters: 99 are planned.",
      chapterCount: 1,
      words: 1200,
      published: 1600000000,
      updated: 1700000000,
      complete: true,
      baseName: "Café-Nights",
      chapters: [{ number: 1, url: urlsOf([STORIES[1]])[0], file: FILES[3] }],
    },
  ]);
});

test("a browser-saved page has absolute links and other encodings", async () => {
  const html = authorPage([{ ...STORIES[1], title: "Café ’n", href: `${ORIGIN}/s/3100007/1/Café-Nights` }], {
    canonical: "",
  });
  const cp1252 = (text) => Buffer.from(text.replaceAll("’", "\x92"), "latin1");
  for (const input of [
    cp1252(html.replace("utf-8", "windows-1252")),
    cp1252(html),
    SAVED_AS["UTF-16LE"](html),
    html.replace("utf-8", "iso-8859-1"),
  ]) {
    expect(JSON.parse((await read(input, "--json")).stdout).stories).toMatchObject([
      { title: "Café ’n", chapters: [{ url: urlsOf([STORIES[1]])[0] }] },
    ]);
  }
});

test("bad rows are named while the rest go on, and a wrong tab count is warned of", async () => {
  const bad = [
    { id: 1, slug: "a", title: "No Count", chapters: "x" },
    { id: 2, slug: "b", title: "No Link", chapters: 1, href: "javascript:0" },
  ];
  expect(await read(authorPage([...bad, STORIES[1]], { tab: 4 }))).toEqual({
    code: 1,
    stdout: lines(urlsOf([STORIES[1]])),
    stderr: lines(
      [
        '"No Count" has a bad chapter count',
        '"No Link" has a bad link',
        "the page's tab says 4 stories, but it lists 3",
      ].map((line) => `fictionpress: ${line}`),
    ),
  });
});

test.for(STORIES.slice(0, 2))("a story's own page, with $chapters chapters", async (story) => {
  expect((await read(chapterPage(story, 1))).stdout).toBe(lines(urlsOf([story])));
});

test.for([
  ["a challenge", CHALLENGE, 1, /Cloudflare challenge.*\n.*snippet/],
  ["a missing story", NOT_FOUND, 1, /the site says: Story Not Found/],
  ["a login page", "<title>Sign in</title>", 1, /a page titled "Sign in"/],
  ["an empty file", "", 1, /it is empty/],
  ["an author with no stories", authorPage([]), 1, /an author's page with no stories/],
  ["an author with only favourites", authorPage([FAVOURITE]), 1, /--favorites/],
  ["a page with no origin", authorPage(STORIES, { canonical: "" }), 2, /--origin/],
])("a page that will not do says what it looked like: %s", async ([, html, code, message]) => {
  expect(await read(html)).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
});

test("mobile pages and Archive of Our Own lists are followed to their ends", async () => {
  const first = ao3Page(['<a href="/works/1">One</a> by <a href="/users/x">x</a>', "Mystery Work"], "/works?page=2");
  const { url, box } = await site({
    "/m": [mobilePage(STORIES.slice(0, 1), "?p=2")],
    "/m?p=2": [mobilePage(STORIES.slice(1), "/m")],
    "/works": [first],
    "/works?page=2": [ao3Page(['<a href="/collections/c/works/2">Two</a>'])],
  });
  expect((await box.run(["fictionpress", `${url}/m`, "--delay", "0"])).stdout).toBe(lines(urlsOf(STORIES, url)));
  expect((await box.run(["fictionpress", `${url}/works`, "--delay", "0", "--format", "tsv"])).stdout).toBe(
    `${url}/works/1\tOne\n${url}/works/2\tTwo\n`,
  );
  expect(await read(first)).toEqual({
    code: 0,
    stdout: "One\n",
    stderr: expect.stringMatching(/not read.*\n.*1 work not yet revealed/),
  });
});

test("a download keeps its pace, and a second run fetches only new, missing and spoilt chapters", async () => {
  const { download, box, requests, paths, stories } = await site();
  expect(await download("--delay", "100ms")).toEqual({
    code: 0,
    stdout: "",
    stderr: "Saved 6 chapters; 0 already there, 0 failed\n",
  });
  expect(readdirSync(box.path("out")).sort()).toEqual(FILES.toSorted());
  expect(box.read(`out/${FILES[4]}`)).toBe(chapterPage(STORIES[2], 1));
  expect(Math.min(...requests.slice(1).map(({ at }, n) => at - requests[n].at))).toBeGreaterThan(99);

  paths();
  stories[1].chapters = 2;
  await box.shell(`rm 'out/${FILES[0]}'`);
  box.write(`out/${FILES[1]}`, CHALLENGE);
  box.write(`out/${FILES[2]}`, "my notes");
  expect(await download()).toMatchObject({ code: 1, stderr: expect.stringContaining("is not a chapter") });
  expect(paths()).toEqual([
    "/u/77",
    "/s/3100001/1/The-Lamp-Room",
    "/s/3100001/2/The-Lamp-Room",
    "/s/3100007/2/Caf%C3%A9-Nights",
  ]);
  expect(box.read(`out/${FILES[2]}`)).toBe("my notes");
});

test("a story whose slug another has taken in DIR gets its own files, run after run", async () => {
  const { download, box, stories, paths } = await site({}, [STORIES[2]]);
  await download();
  stories.push(STORIES[0]);
  await download();
  expect(box.read("out/the-lamp-room - 1.html")).toContain("3100009/1.");
  expect(box.read("out/The-Lamp-Room (3100001) - 1.html")).toContain("3100001/1.");
  paths();
  await download();
  expect(paths()).toEqual(["/u/77"]);
});

const troubles = () => ({
  "/s/3100001/1/The-Lamp-Room": [[429, { "retry-after": "1" }, ""]],
  "/s/3100001/2/The-Lamp-Room": [NOT_FOUND],
  "/s/3100001/3/The-Lamp-Room": [NOT_FOUND],
  "/s/3100001/3/": [NOT_FOUND],
});

test("Retry-After is obeyed, a lost chapter is tried without its slug, and a challenge stops it", async () => {
  const { download, box, requests } = await site({
    ...troubles(),
    "/s/3100009/1/the-lamp-room": [[503, { "cf-mitigated": "challenge" }, ""]],
  });
  expect(await download()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/3\.html": Story Not Found[^]*Cloudflare[^]*snippet/),
  });
  expect(requests[2].at - requests[1].at).toBeGreaterThan(990);
  expect(requests).toHaveLength(9);
  expect(readdirSync(box.path("out")).sort()).toEqual([FILES[3], FILES[0], FILES[1]]);
});

const WAYS_TO_RUN = [
  ["built", "toolshed fictionpress"],
  ["under tsx", `${ROOT}/node_modules/.bin/tsx ${ROOT}/scripts/fictionpress.ts`],
];

const BROWSER_GLOBALS = "console document DOMParser fetch localStorage location setTimeout TextDecoder TextEncoder URL";

test.for(WAYS_TO_RUN)("the snippet, %s, uses nothing but itself and the browser", async ([, tool]) => {
  const { stdout: snippet } = await sandbox().shell(`${tool} snippet`);
  expect(snippet).toContain('({"delay":6,"favorites":false,"stories":[]});');
  const globals = Object.fromEntries(BROWSER_GLOBALS.split(" ").map((name) => [name, "readonly"]));
  const messages = new Linter().verify(snippet, { languageOptions: { globals }, rules: { "no-undef": "error" } });
  expect(messages).toEqual([]);
});

test.for(WAYS_TO_RUN)("the snippet, %s, saves the same files in Chromium", SYSTEM, async ([, tool], context) => {
  const page = await browserPage(context);
  const { url, box, requests } = await site(troubles());
  const { stdout: snippet } = await box.shell(`${tool} snippet --delay 200ms`);
  const saved = {};
  page.on(
    "download",
    async (download) => (saved[download.suggestedFilename()] = readFileSync(await download.path(), "utf8")),
  );
  await page.goto(`${url}/u/77`);
  expect(await page.evaluate(snippet)).toBe("Done: 5 saved, 1 failed, 0 saved before.");
  const times = requests.filter((request) => request.url.startsWith("/s/")).map(({ at }) => at);
  expect(times[1] - times[0]).toBeGreaterThan(990);
  expect(Math.min(...times.slice(1).map((at, n) => at - times[n]))).toBeGreaterThan(190);
  expect(await page.evaluate(snippet)).toContain("1 saved, 0 failed, 5 saved before");
  await until(() => Object.keys(saved).length === 6);
  const pages = STORIES.flatMap((story) => Array.from({ length: story.chapters }, (_, n) => chapterPage(story, n + 1)));
  expect(saved).toEqual(Object.fromEntries(FILES.map((file, n) => [file, pages[n]])));
});

test("books pass epubcheck, hold only the story, and name missing chapters", SYSTEM, async (context) => {
  needs(context, "epubcheck", "unzip");
  const story = { ...STORIES[0], chapters: 11 };
  const soup =
    "<p align=center onclick=x()>It <b>was<p>&nbsp;dark &amp; \x0c<i>cold<hr size=1><script>ad()</script><ul>loose<li><img src=x>item</ul><table><td>a<td>b</table>";
  const box = sandbox({
    "d/Lamp - 1.html": chapterPage(story, 1, soup),
    "d/Lamp - 2.html": NOT_FOUND,
    "d/Lamp - 10.html": chapterPage(story, 10),
    "d/Lamp - 3.html": chapterPage(story, 3),
  });
  for (let again = 0; again < 2; again++) {
    expect(await box.run(["fictionpress", "epub", "d"])).toEqual({
      code: 1,
      stdout: "d/Lamp.epub\n",
      stderr: expect.stringContaining('"The Lamp Room" lacks chapters 2, 4-9, 11\n'),
    });
  }
  expect((await box.shell("java -jar $(readlink -f $(command -v epubcheck)) d/Lamp.epub")).stdout).toContain(
    "0 fatals / 0 errors / 0 warnings",
  );
  const { stdout } = await box.shell("unzip -p d/Lamp.epub");
  expect(stdout).toMatch(
    /<dc:title>The Lamp Room<[^]*<dc:language>en<[^]*<dc:creator>Sample Author<[^]*<dc:description>A keeper counts ships &#38; days/,
  );
  expect(stdout).toMatch(/1\. Part[^]*3\. Part[^]*10\. Part/);
  expect(stdout).toContain(`<dc:source>${ORIGIN}/s/3100001/1/The-Lamp-Room</dc:source>`);
  expect(stdout).toContain("<dc:date>2020-09-13</dc:date>");
  expect(stdout).toContain("<p>Updated: 2023-11-14</p>");
  expect(stdout).toContain("<p>Status: In progress</p>");
  expect(stdout).not.toMatch(/ad\(\)|onclick|review|<img/);

  box.write("d/Lamp.epub", "someone else's book");
  expect((await box.run(["fictionpress", "epub", "d"])).stderr).toContain("--force");
  expect(box.read("d/Lamp.epub")).toBe("someone else's book");
});
