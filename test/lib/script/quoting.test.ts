import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commandText } from "../../../lib/script/shell/template.ts";
import { needs } from "../../helpers/needs.ts";
import { outputsOf } from "../../helpers/one-shell.ts";
import { sandbox } from "../../helpers/sandbox.ts";

const text = (pieces, ...values) => commandText(pieces, values);
const fill = (template, value) => {
  const pieces = template.split("VALUE");
  return commandText(pieces, Array(pieces.length - 1).fill(value));
};

/** Each prints its value between < and >. These take any value. */
const OPEN_PLACES = {
  bare: "printf '<%s>' VALUE",
  "part of a word": "printf %s \\<VALUE\\>",
  "double quotes": 'printf %s "<VALUE>"',
  "single quotes": "printf %s '<VALUE>'",
  "after a variable": 'e=; printf %s "<$eVALUE>"',
  "a substitution": `printf %s "$(printf '<%s>' VALUE)"`,
  "quotes in a substitution": 'printf %s "$(printf %s "<VALUE>")"',
  "after a substitution": `printf %s "<$(printf ')"' >/dev/null)VALUE>"`,
  "after a comment": "# it's\n: a#b; printf '<%s>' VALUE # \"",
  "after a here-document": ": <<A <<-'B'\nit's\nA\n\t\"\n\tB\nprintf '<%s>' VALUE",
  "a case": "case a in a) printf '<%s>' VALUE;; esac",
  "after the same value": ': VALUE "VALUE" \'VALUE\'; printf %s "<VALUE>"',
  "code for a second shell": `sh -c "printf '<%s>' VALUE"`,
  "quotes in code for a second shell": `sh -c 'printf %s "<VALUE>"'`,
  "the first word of such code": `env sh -ce "V=VALUE; printf '<%s>' \\"\\$V\\""`,
  "a substitution with the word case": `printf %s "$(: upper case; printf '<%s>' VALUE)"`,
  "an argument for a second shell": `sh -c 'printf %s "$0"' "<VALUE>"`,
};

/** These may refuse a value that is not a plain word. */
const NARROW_PLACES = {
  "a here-document": "cat <<EOF\n<VALUE>\nEOF",
  "a quoted here-document": "cat <<'EOF'\n<VALUE>\nEOF",
  "an indented here-document": "cat <<-EOF\n\t<VALUE>\n\tEOF",
  "a here-document in a substitution": 'printf %s "$(cat <<EOF\n<VALUE>\nEOF\n)"',
  "a substitution in a here-document": "cat <<EOF\n$(printf '<%s>' VALUE)\nEOF",
  "a here-document for a second shell": "sh <<EOF\nprintf '<%s>' VALUE\nEOF",
  backticks: "printf %s \"`printf '<%s>' VALUE`\"",
  "a default": "printf '<%s>' ${unset:-VALUE}",
  "a quoted default": 'printf %s "<${unset:-VALUE}>"',
  "a case in a substitution": `printf %s "$(case a in a) printf '<%s>' VALUE;; esac)"`,
  "after a shift": ": $((1 << 2))\nprintf '<%s>' VALUE",
  "a comment too": "# VALUE\nprintf '<%s>' VALUE",
};

const PARTS = [
  ..."'\"\\$`(){}[]<>;&|#*?!~= \t\n\r-%aé日\x01\x7f\udce9\udc81",
  ...[
    "$((6*7))",
    "$(touch ran)",
    "`touch ran`",
    "${HOME}",
    "$'",
    "\\\n",
    "\nEOF\n",
    "\nEOF)",
    "\nE",
    "EOF",
    "a[",
    "😀",
  ],
];
const values = fc.array(fc.constantFrom(...PARTS), { maxLength: 6 }).map((parts) => parts.join(""));

function isAccepted(template, value) {
  try {
    return Boolean(fill(template, value));
  } catch (error) {
    expect(error.message).toMatch(/so nothing was run$/);
    return false;
  }
}

describe.for(["bash", "dash"])("in %s", (shell) => {
  test.for(Object.entries({ ...OPEN_PLACES, ...NARROW_PLACES }))(
    "a value arrives as its text, or is refused: %s",
    ([name, template], context) => {
      needs(context, shell);
      const box = sandbox();
      const drawn = fc.sample(values, 40);
      const accepted = ["plain-1.0", ...(name in OPEN_PLACES ? drawn : drawn.filter((v) => isAccepted(template, v)))];
      const outputs = outputsOf(
        accepted.map((value) => fill(template, value)),
        box,
        shell,
      );
      expect(outputs.map((output) => output.replace(/\n$/, ""))).toEqual(accepted.map((value) => `<${value}>`));
      expect(box.exists("ran")).toBe(false);
    },
  );
});

test.for([
  ["arithmetic", "echo $((VALUE))", "6*7"],
  ["a comparison of numbers", "[[ VALUE -gt 3 ]]", "a[$(id)]"],
  ["a variable that is later a number", "n=VALUE; echo $((n + 1))", "a[`id`]"],
  ["an integer variable", "f() { local -i n=VALUE; }", "a[$(id)]"],
  ["a subscript", "a[VALUE]=1", "$(id)"],
  ["the word after >&", "echo >&VALUE", "$(id)"],
  ["after a $", 'echo "$VALUE"', "(id)"],
  ["after a backslash", "echo \\VALUE", "a; id"],
  ["$'...'", "echo $'VALUE'", "\\x41"],
  ["a delimiter", "cat <<VALUE\n", "a b"],
  ["a line that ends its here-document", "cat <<EOF\nVALUE\nid\nEOF", "EOF"],
  ["a NUL byte", "echo VALUE", "a\0b"],
])("a value is refused in %s", ([, template, value]) => {
  expect(() => fill(template, value)).toThrow("so nothing was run");
});

test.for([
  ["a list, bare", () => text`ls ${["a b", "c"]} ${[]}`, "ls 'a b' c "],
  ["a list in quotes", () => text`echo "${["a b", "c"]}"`, 'echo "a b c"'],
  ["a number in arithmetic", () => text`echo $((${6} * 7))`, "echo $((6 * 7))"],
  ["a number after awk's $", () => text`awk '{print $${2}}'`, "awk '{print $2}'"],
  ["a comparison of text", () => text`[[ ${"it's"} == x ]]`, "[[ 'it'\\''s' == x ]]"],
  ["after a redirection of stderr", () => text`ls 2>&1 ${"$a"}`, "ls 2>&1 '$a'"],
  ["a command for ssh", () => text`ssh web "mkdir ${"my app"}"`, `ssh web "mkdir 'my app'"`],
  ["a later word for ssh", () => text`timeout 5 ssh -l me web ls "${"a b"}"`, `timeout 5 ssh -l me web ls "'a b'"`],
  ["a here-document for ssh", () => text`ssh -p 2 web <<E\nls ${"a b"}\nE`, "ssh -p 2 web <<E\nls 'a b'\nE"],
  ["data for ssh", () => text`ssh web tee f <<E\n${"a b"}\nE`, "ssh web tee f <<E\na b\nE"],
  ["an option of ssh", () => text`ssh -v -i "${"my dir"}/key" web`, 'ssh -v -i "my dir/key" web'],
  ["a number before a redirection", () => text`echo ${2}>pid`, 'echo ""2>pid'],
  ["a value that is the whole code", () => text`sh -c "${"echo a"}"`, 'sh -c "echo a"'],
])("%s", ([, write, command]) => {
  expect(write()).toBe(command);
});

test.for([
  ["one that JavaScript would drop stays", () => text`sed 's/\s\./_/' \;`, "sed 's/\\s\\./_/' \\;"],
  ["a pair is one", () => text`grep 'a\\.b' \\s`, "grep 'a\\.b' \\s"],
  ["one before $ or a quote goes", () => text`\$a \${b} \'\"\``, "$a ${b} '\"`"],
  ["one that only hides ${ goes", () => text`$\{a} \${b\} \\$c`, "${a} ${b} \\$c"],
  ["JavaScript's own escapes hold", () => text`\t\n\x41\u00e9\u{1f600}\s`, "\t\nAé😀\\s"],
])("of backslashes, %s", ([, write, command]) => {
  expect(write()).toBe(command);
});
