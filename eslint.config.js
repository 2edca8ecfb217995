import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { readdirSync } from "node:fs";
import tseslint from "typescript-eslint";
import { noImportCycles } from "./.build/no-import-cycles.js";

const TOPICS = readdirSync(`${import.meta.dirname}/lib/tools`);
const VIEWS = ["lib/tools/*/view.ts", "lib/tools/*/views/*.ts"];

const LIBRARY_ENTRY = {
  regex: "^toolshed$|(^|/)(\\.\\.|lib)/mod\\.ts$",
  message: "lib/mod.ts would pull in every tool. Import the file that you need.",
};
const ANY_TOOL = { regex: "/tools/", message: "The shared library knows no tool." };
const ANY_SCRIPT = { regex: "/scripts/", message: "Nothing in lib/ imports a script." };
const THE_KIT = { regex: "/script(/|$)", message: "Only scripts and views import the kit." };

// An array written out item by item. A real list comes from a variable, a call or a spread.
const TUPLE = "ArrayExpression[elements.length>1]:not(:has(> SpreadElement:first-child))";
const COMPARISON = "MemberExpression[property.name=/^to(Equal|StrictEqual|MatchObject)$/]";
const TUPLE_ASSERTION = {
  selector: `${COMPARISON} > CallExpression[callee.name="expect"] > ${TUPLE}`,
  message: "Give each fact its own assertion, or a name in an object.",
};

function otherTopics(topic) {
  const others = TOPICS.filter((name) => name !== topic);
  return { regex: `(^|/)(\\.\\.|tools)/(${others.join("|")})/`, message: "A topic imports no other topic." };
}

function forbidImports(...patterns) {
  return { "no-restricted-imports": ["error", { patterns: [LIBRARY_ENTRY, ANY_SCRIPT, ...patterns] }] };
}

export default defineConfig(
  { ignores: ["dist", "dist.new"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["lib/**/*.ts", "scripts/**/*.ts", ".build/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // Control characters in names and text are this project's daily business.
  {
    rules: { "no-control-regex": "off", "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] },
  },
  { files: ["test/**/*.ts"], rules: { "no-restricted-syntax": ["error", TUPLE_ASSERTION] } },
  {
    files: ["lib/**/*.ts", "scripts/**/*.ts"],
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: { "local/no-import-cycles": "error" },
  },
  // Imports point one way: scripts, then a topic, then the kit, then the rest of the shared library.
  { files: ["lib/{fs,net,process,text}/**/*.ts"], rules: forbidImports(ANY_TOOL, THE_KIT) },
  { files: ["lib/script/**/*.ts"], rules: forbidImports(ANY_TOOL) },
  TOPICS.map((topic) => [
    { files: [`lib/tools/${topic}/**/*.ts`], rules: forbidImports(otherTopics(topic), THE_KIT) },
    { files: VIEWS.map((view) => view.replace("*", topic)), rules: forbidImports(otherTopics(topic)) },
  ]),
  {
    files: ["lib/**/*.ts"],
    ignores: ["lib/script/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["argv", "exit", "exitCode", "stdout", "stderr"].map((property) => ({
          object: "process",
          property,
          message: "Only scripts and the kit print, exit or read the command line.",
        })),
      ],
    },
  },
);
