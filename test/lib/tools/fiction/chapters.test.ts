import { expect, test } from "vitest";
import { parseHtml } from "../../../../lib/tools/fiction/html.ts";
import { downloadChapters, readCatalogue } from "../../../../lib/tools/fiction/mod.ts";
import { chapterProblem } from "../../../../lib/tools/fiction/portable/chapters.ts";
import { authorPage, chapterPage, STORIES } from "../../../helpers/fiction-pages.ts";
import { collect, sandbox } from "../../../helpers/sandbox.ts";

const [LAMP, CAFE] = STORIES;

test("a story in two sources is listed once, with the larger count of chapters", async () => {
  const box = sandbox({ old: authorPage([LAMP]), new: authorPage([{ ...LAMP, chapters: 5 }]) });
  const { stories } = await readCatalogue([box.path("old"), box.path("new")]);
  expect(stories).toMatchObject([{ chapterCount: 5 }]);
});

test("a file of a chapter's name that is not from the site would not be replaced", async () => {
  const file = "Café-Nights - 1.html";
  const box = sandbox({ author: authorPage([CAFE]), [`out/${file}`]: "<p>My notes</p>" });
  const events = await collect(downloadChapters(box.path("author"), box.path("out"), { dryRun: true }));
  expect(events).toMatchObject([
    { type: "failed", file },
    { type: "planned", wanted: 0 },
  ]);
});

test("the right chapter of another story is not accepted", async () => {
  const page = await parseHtml(chapterPage(CAFE, 1));
  expect(chapterProblem(page, { story: { id: `${LAMP.id}` }, chapter: 1 })).toBe("it is from another story");
});
