// How the site files a story: its language, fandom, rating and genre.
import { selectAll, textOf, type PageNode } from "./portable/page.ts";

/** Each but `language` is empty if the page does not give it. */
export interface Classification {
  /** A code such as `en`. */
  language: string;
  fandom: string;
  rating: string;
  genre: string;
}

const LANGUAGE_CODES =
  "en es fr de it pt nl sv no da fi pl cs hu ro ru uk el tr id vi zh ja ko he ar fa hi th fil ca la eo".split(" ");
const RIGHT_TO_LEFT_CODES = ["he", "ar", "fa"];
const UNDETERMINED_LANGUAGE = "und";

/** The genre has no label, and a story without one has its characters in that place. */
const GENRES = `Adventure Angst Comfort Crime Drama Family Fantasy Friendship General Horror Humor Hurt Mystery Parody
Poetry Romance Sci-Fi Spiritual Supernatural Suspense Tragedy Western`.split(/\s/);

function languageCode(parts: string[]): string {
  if (parts.includes("Farsi")) return "fa";
  const englishNames = new Intl.DisplayNames("en", { type: "language" });
  const code = LANGUAGE_CODES.find((candidate) => parts.includes(englishNames.of(candidate) ?? candidate));
  return code ?? UNDETERMINED_LANGUAGE;
}

function isGenre(part: string): boolean {
  return part.split(/\/| & /).every((word) => GENRES.includes(word));
}

export function isRightToLeft(language: string): boolean {
  return RIGHT_TO_LEFT_CODES.includes(language);
}

/** `details` is the page's line such as `Rated: Fiction K - English - Humor/Drama - Words: 1,200`. */
export function classify(page: PageNode, details: string): Classification {
  const parts = details.split(/ - |, /).map((part) => part.trim());
  return {
    language: languageCode(parts),
    fandom: textOf(selectAll(page, "#pre_story_links a").at(-1)),
    rating: /Rated: ?(?:Fiction )?(K\+|MA|[KTM])(?!\w)/.exec(details)?.[1] ?? "",
    genre: parts.find(isGenre) ?? "",
  };
}
