/** Where the value of one `NAME=value` is in a text, quotes and all. */
export interface Assignment {
  name: string;
  start: number;
  end: number;
  section?: string;
  /** What stands between the name and the value, with its spaces. Empty if the name stands alone. */
  sign?: string;
  /** Set on one that has just been added, with no value yet. */
  isNew?: true;
}

/** The assignment that a new value goes into. */
export interface OldValue extends Assignment {
  /** As it is written, quotes and all. */
  source: string;
  /** The quote mark that it starts with, or empty. */
  quote: string;
  /** That of the line that the name is on. */
  indent: string;
  hasComment: boolean;
}

/** The rules of one kind of config file. */
export interface Syntax {
  validName: RegExp;
  findAssignments: (text: string) => Assignment[];
  /** Ways to write a value, best first. None if the syntax cannot hold it. */
  spellings: (value: string, old: OldValue) => string[];
  /** Why `spellings` gave none, where no one kind of character is to blame. */
  whyUnwritable?: (old: OldValue) => string;
  /** Whether an empty value is written as the name alone. */
  isBareFlag?: (old: OldValue) => boolean;
  /** What the user should know about how a value was written. */
  caution?: (value: string, spelling: string) => string | undefined;
  /** Why a name cannot be set rightly in this text. */
  whyNotSettable?: (name: string, text: string) => string | undefined;
  /** Two names are one setting if this gives the same for both. */
  keyOf?: (name: string) => string;
  /** The key that says the same thing the other way round. */
  oppositeOf?: (key: string) => string | undefined;
  /** The key less any prefix that turns it on or off. All keys that give the same are one setting. */
  baseOf?: (key: string) => string;
  /** The sign of a new assignment. Default: `=`, spaced as in the rest of the file. */
  sign?: string;
  /** Whether a comment may follow a value with no space between. */
  commentTouchesValue?: boolean;

  /** Keys of which each assignment adds an item. */
  lists?: RegExp;
  /** Lists that may also be set, if they have just one line. */
  settableLists?: RegExp;
  /** The name of the one item in a value, for a list that has each name once. */
  itemName?: (key: string, value: string) => string | undefined;
  /** Keys that are lists only where a section has several of them. */
  repeatable?: RegExp;
  /** The sign that adds to a value, such as `+=`. */
  appendSign?: string;

  sections?: SectionRules;
  /** A new assignment outside any section goes above the first line that this matches. */
  addBefore?: RegExp;
  /** Set if a name may not be there twice. */
  refusesRepeats?: true;
}

interface SectionRules {
  /** Matches each line that starts a section, with its name in the group `heading`. */
  line: RegExp;
  /** Whether settings may stand above the first section. With `unknown`, they may if some already do. */
  top: "allowed" | "forbidden" | "unknown";
  ignoreCase?: boolean;
  /** Sections that hold exceptions to the rest of the file, and so change only when they are named. */
  exceptions?: RegExp;
  /** Names that the reader knows, so they are no misspellings of each other. */
  known?: string[];
  /** Whether a key may be put in a section that was not named, just because it is the only one. */
  suits?: (key: string, section: string) => boolean;
  /** Whether one program may read both sections. */
  areReadTogether?: (one: string, other: string) => boolean;
  /** Whether a section would win over a later one, wherever that one applies. */
  covers?: (earlier: string, later: string) => boolean;
  /** Whether a section's line is its bare name, with no brackets. */
  isBare?: boolean;
}
