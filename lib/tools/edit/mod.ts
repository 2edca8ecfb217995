// What "toolshed" exports from this topic.
export type { Edit, EditOptions } from "./edit-file.ts";
export type { MatchOptions } from "./replace/pattern.ts";
export { replaceInFiles, type ReplaceOptions } from "./replace.ts";
export { setVariable, type Setting, type SetVariableOptions } from "./set-variable.ts";
export type { Pair } from "./replace/substitute.ts";
export type { SyntaxName } from "./syntax/table.ts";
