// Chooses the assignments that take the new value, and adds one if need be.
import { ToolError } from "../../../text/errors.ts";
import { quote } from "../../../text/quote.ts";
import { addEmptyAssignment } from "./add-assignment.ts";
import type { Document } from "../document.ts";
import { isList, replaceableItems, withoutResets } from "./lists.ts";
import { assignmentsOf, keyOf, type Wanted } from "./names.ts";
import { refuseUnnamedSection } from "./sections.ts";
import type { Assignment } from "../syntax/types.ts";
import { holdsValue, type NewValue } from "./write-value.ts";

interface EditRequest extends Wanted {
  newValue: NewValue;
  add: boolean | undefined;
  /** Add a line, whatever others the name has. */
  append: boolean | undefined;
  isGuess: boolean;
}

/** An edit whose value is yet to be written. */
export interface PlannedEdit extends Wanted {
  text: string;
  targets: Assignment[];
  newValue: NewValue;
  isAdded: boolean;
  isListed: boolean;
  /** Whether the list already has the item, so that nothing is to be written. */
  isPresent?: boolean;
  warnings: string[];
}

export function planEdit(document: Document, request: EditRequest): PlannedEdit {
  const { syntax, name, section, newValue, add, append } = request;
  const { text } = document;
  const found = withoutResets(assignmentsOf(text, request), newValue.syntaxName);
  const isListed = (append === true && found.length > 0) || isList(text, found, request);
  const plan = { ...request, text, targets: found, isListed, isAdded: false, warnings: [] };

  if (found.length === 0) {
    refuseUnnamedSection(text, request, add);
    if (!add) return plan;
  } else if (isListed) {
    const replaced = append ? [] : replaceableItems(text, found, { ...request, value: newValue.value });
    if (replaced.length > 0) return { ...plan, targets: replaced };
    if (!add) {
      throw new ToolError(`${quote(name)} is a list, so setting it would lose its items`, {
        hint: "To add one more, use --add. To change one, use toolshed replace. --syntax raw sets every NAME=value line",
      });
    }
    const same = found.find((item) => holdsValue(text, item, newValue));
    if (same) return { ...plan, targets: [same], isPresent: true };
    if (syntax.refusesRepeats) throw new ToolError(`${quote(name)} is there, and may not be there twice`);
  } else {
    // A dialect with no table of lists lets any name repeat, so there this would be noise.
    const mayRepeat = syntax.lists !== undefined && syntax.repeatable?.test(keyOf(syntax, name));
    const losesValue = found.some((old) => old.start < old.end && !holdsValue(text, old, newValue));
    if (!add || !mayRepeat || !losesValue) return plan;
    return { ...plan, warnings: [`this replaces the one ${quote(name)}; to have two, use --append`] };
  }

  const { text: longerText, added, isNewSection } = addEmptyAssignment(document, { ...request, value: newValue.value });
  const warnings = isNewSection ? [`there was no section ${quote(section ?? "")}, so this adds it`] : [];
  return { ...plan, text: longerText, targets: [{ ...added, isNew: true }], isAdded: true, warnings };
}
