import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { browserPage } from "../helpers/browser.ts";
import { authorPage, chapterPage, STORIES } from "../helpers/fiction-pages.ts";
import { site } from "../helpers/fiction-site.ts";
import { needs, SYSTEM } from "../helpers/needs.ts";
import { sandbox, until } from "../helpers/sandbox.ts";

const [LAMP, CAFE] = STORIES;
const STALE_LIST = authorPage([{ ...LAMP, chapters: 1 }]);
const fileOf = (number) => `The-Lamp-Room - ${number}.html`;
const pathOf = (number) => `/s/${LAMP.id}/${number}/${LAMP.slug}`;
const cutAt = (page, text) => page.slice(0, page.indexOf(text));

const SPOILT = [
  ["cut off", cutAt(chapterPage(LAMP, 2), "</p>"), "the page is cut off"],
  ["cut off before its text", cutAt(chapterPage(LAMP, 2), "<select"), "the page has no story text"],
  ["another chapter", chapterPage(LAMP, 1), "the page is chapter 1, not 2"],
  ["from another story", chapterPage({ ...LAMP, id: 5 }, 2), "it is from another story"],
];

test("a download follows the largest count that a page shows", async () => {
  const odd = { "/u/77": [STALE_LIST], [pathOf(1)]: [chapterPage({ ...LAMP, chapters: 2 }, 1)] };
  const { download, box } = await site(odd, [LAMP]);
  expect(await download()).toMatchObject({ code: 0, stderr: expect.stringContaining("has 3 chapters") });
  expect(readdirSync(box.path("out"))).toEqual([1, 2, 3].map(fileOf));
});

test("a resumed download follows the count in the chapters that it has, within --chapters", async () => {
  const { download, box, paths } = await site({ "/u/77": [STALE_LIST] }, [LAMP]);
  box.write(`out/${fileOf(1)}`, chapterPage(LAMP, 1));
  await download("--chapters", "1,3-");
  expect(paths()).toEqual(["/u/77", pathOf(3)]);
});

test("--chapters beyond a stale count is checked against the last listed chapter, which is not saved", async () => {
  const { download, box, paths } = await site({ "/u/77": [authorPage([{ ...LAMP, chapters: 2 }])] }, [LAMP]);
  expect(await download("--chapters", "3-")).toMatchObject({ code: 0 });
  expect(paths()).toEqual(["/u/77", pathOf(2), pathOf(3)]);
  expect(readdirSync(box.path("out"))).toEqual([fileOf(3)]);
});

test("--chapters beyond the true count fails, and gives that count", async () => {
  const { download } = await site({ "/u/77": [STALE_LIST] }, [LAMP]);
  const stderr = expect.stringContaining("only 3 chapters");
  expect(await download("--chapters", "4-")).toMatchObject({ code: 1, stderr });
});

test("a count that cannot be checked fails the run, and the other stories go on", async () => {
  const { download, box } = await site({ [`/s/${CAFE.id}/1/${CAFE.slug}`]: [[403, {}, "Forbidden"]] }, [LAMP, CAFE]);
  const stderr = expect.stringContaining('cannot count the chapters of "Café Nights": HTTP 403');
  expect(await download("--chapters", "3")).toMatchObject({ code: 1, stderr });
  expect(readdirSync(box.path("out"))).toEqual([fileOf(3)]);
});

test.for(SPOILT)("a saved page that is %s is named by epub, and fetched again", async ([, page, reason]) => {
  const { download, box } = await site({}, [LAMP]);
  box.write(`out/${fileOf(1)}`, chapterPage(LAMP, 1));
  box.write(`out/${fileOf(2)}`, page);
  const bound = await box.run(["fictionpress", "epub", "out"]);
  expect(bound).toMatchObject({ code: 1, stderr: expect.stringContaining(`${fileOf(2)}": ${reason}`) });
  expect(await download()).toMatchObject({ code: 0 });
  expect(box.read(`out/${fileOf(2)}`)).toBe(chapterPage(LAMP, 2));
});

test.for(SPOILT)("a fetched page that is %s is not saved", async ([, page, reason]) => {
  const { download, box } = await site({ [pathOf(2)]: [page], [`/s/${LAMP.id}/2/`]: [page] }, [LAMP]);
  expect(await download()).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
  expect(readdirSync(box.path("out"))).toEqual([1, 3].map(fileOf));
});

test("three 403s in a row stop a download, and point to the browser", async () => {
  const odd = Object.fromEntries([1, 2, 3].map((number) => [pathOf(number), [[403, {}, "Forbidden"]]]));
  const { download, paths } = await site(odd);
  expect(await download()).toMatchObject({ code: 1, stderr: expect.stringMatching(/403.*\n.*snippet/) });
  expect(paths()).toEqual(["/u/77", ...[1, 2, 3].map(pathOf)]);
});

test("epub takes chapters under any names, by what they say, and names what it skips", SYSTEM, async (context) => {
  needs(context, "unzip");
  const box = sandbox({
    "d/b _ FictionPress.htm": chapterPage(LAMP, 1),
    "d/Lamp - 2.html": chapterPage(LAMP, 2),
    "d/Lamp - 2 (1).html": chapterPage(LAMP, 2),
    "d/a _ FictionPress.html": chapterPage(LAMP, 3),
    "d/a _ FictionPress_files/frame.html": "<p>An advert",
    "d/c.html": chapterPage(CAFE, 1),
    "d/d.webarchive": "bplist00",
  });
  expect(await box.run(["fictionpress", "epub", "d"])).toEqual({
    code: 0,
    stdout: "d/Lamp.epub\nd/Café-Nights.epub\n",
    stderr: expect.stringMatching(/^.*a Safari web archive\n.*another file has chapter 2\n$/),
  });
  const { stdout } = await box.shell("unzip -p d/Lamp.epub");
  expect(stdout.match(/Text of [\d/]+/g)).toEqual([1, 2, 3].map((number) => `Text of ${LAMP.id}/${number}`));
});

test("a partial book has its own name, says so, and lacks only what was asked for", SYSTEM, async (context) => {
  needs(context, "unzip");
  const story = { ...LAMP, chapters: 9 };
  const box = sandbox(Object.fromEntries([1, 3, 4].map((n) => [`d/Lamp - ${n}.html`, chapterPage(story, n)])));
  const bind = (chapters) => box.run(["fictionpress", "epub", "d", "--chapters", chapters]);
  expect(await bind("3-4")).toEqual({ code: 0, stdout: "d/Lamp (chapters 3-4).epub\n", stderr: "" });
  const { stdout } = await box.shell("unzip -p d/*.epub");
  expect(stdout).toContain("This copy has only chapters 3-4 of 9.");
  expect(stdout).not.toContain("chapter-1.xhtml");
  expect(await bind("3-5")).toMatchObject({ code: 1, stderr: expect.stringContaining("lacks chapter 5\n") });
  expect(await bind("8-")).toMatchObject({ code: 1, stderr: expect.stringContaining("has none of chapters 8-") });
});

test(
  "the snippet works on a story's page in Chromium, past a stale count and a cut-off page",
  SYSTEM,
  async (context) => {
    const page = await browserPage(context);
    const odd = { [pathOf(2)]: [chapterPage({ ...LAMP, chapters: 2 }, 2), SPOILT[0][1]] };
    const { url, box } = await site(odd, [LAMP]);
    const { stdout: snippet } = await box.run(["fictionpress", "snippet", "--delay", "100ms", "--chapters", "2-"]);
    const saved = [];
    page.on("download", (download) => saved.push(download.suggestedFilename()));
    await page.goto(url + pathOf(2));
    expect(await page.evaluate(snippet)).toBe("Done: 2 saved, 0 failed, 0 saved before.");
    await until(() => saved.length === 2);
    expect(saved).toEqual([2, 3].map(fileOf));
  },
);

test("the snippet finds chapters that start beyond a list's stale count", SYSTEM, async (context) => {
  const page = await browserPage(context);
  const { url, box } = await site({ "/u/77": [STALE_LIST] }, [LAMP]);
  const { stdout: snippet } = await box.run(["fictionpress", "snippet", "--delay", "0", "--chapters", "3-"]);
  await page.goto(`${url}/u/77`);
  const download = page.waitForEvent("download");
  expect(await page.evaluate(snippet)).toBe("Done: 1 saved, 0 failed, 0 saved before.");
  expect((await download).suggestedFilename()).toBe(fileOf(3));
});
