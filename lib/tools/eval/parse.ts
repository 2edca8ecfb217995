// Turns a one-liner into the body of a function that returns its last value.
import { parse, parseExpressionAt, type AnyNode, type FunctionDeclaration } from "acorn";
import { reasonFor, UsageError } from "../../text/errors.ts";

export interface Program {
  body: string;
  /** The names that it refers to, so that what is costly to provide is provided only on demand. */
  names: Set<string>;
  /** The names that it declares or assigns for itself. */
  ownNames: Set<string>;
  awaits: boolean;
  /** The calls whose result it takes a property of, with no `await` in between, such as `stdin.json`. */
  unawaitedCalls: Set<string>;
  /** Whether its value is only that of an assignment. */
  endsInAssignment: boolean;
}

/** The names of one program, or of several that share their variables. */
export type Names = Pick<Program, "names" | "ownNames">;

const SYNTAX = {
  ecmaVersion: "latest",
  allowAwaitOutsideFunction: true,
  allowReturnOutsideFunction: true,
  preserveParens: true,
} as const;

/** `new Set<string>(lines)` is valid JavaScript too, as two comparisons, but nobody means that. */
const TYPE_ARGUMENTS = /[\w$]<(?:[A-Z{[]|string|number|boolean|bigint|any|unknown)[^<]*>[(`]/;

function withoutLastSemicolon(code: string): string {
  return code.replace(/[\s;]*$/, "");
}

function isOneExpression(code: string): boolean {
  try {
    const rest = code.slice(parseExpressionAt(code, 0, SYNTAX).end);
    return withoutLastSemicolon(rest) === "";
  } catch {
    return false;
  }
}

/** A function body that returns the value of the last statement, as a prompt would show it. */
function returningLast(code: string): string {
  // Tried first, since as a statement `{a: 1}` would be a block.
  if (isOneExpression(code)) return `return (${withoutLastSemicolon(code)}\n)`;
  const last = parse(code, SYNTAX).body.findLast(({ type }) => type !== "EmptyStatement");
  if (last?.type !== "ExpressionStatement") return code;
  return `${code.slice(0, last.start)};return (${code.slice(last.expression.start, last.expression.end)});`;
}

/** A function body whose declarations last, and whose value is not wanted. */
function asStatements(code: string): string {
  const last = parse(code, SYNTAX).body.at(-1);
  // The TypeScript compiler was given `return (CODE)`.
  return last?.type === "ReturnStatement" ? code.slice(0, last.start) + code.slice(last.start + "return".length) : code;
}

/** Whether it ends by storing a value, as `n++` and `isError && (total += size)` do. */
function endsInAssignment(node: AnyNode | null | undefined): boolean {
  switch (node?.type) {
    case "Program":
      return endsInAssignment(node.body.at(-1));
    case "ReturnStatement":
      return endsInAssignment(node.argument);
    case "ParenthesizedExpression":
      return endsInAssignment(node.expression);
    case "SequenceExpression":
      return endsInAssignment(node.expressions.at(-1));
    case "LogicalExpression":
      return endsInAssignment(node.right);
    case "ConditionalExpression":
      return endsInAssignment(node.consequent) || endsInAssignment(node.alternate);
    default:
      return node?.type === "AssignmentExpression" || node?.type === "UpdateExpression";
  }
}

async function withoutTypes(code: string): Promise<string> {
  const { transform } = await import("esbuild");
  const inFunction = (body: string): Promise<{ code: string }> =>
    transform(`async function oneLiner() {${body}\n}`, { loader: "ts" });
  const result = await inFunction(`return (${withoutLastSemicolon(code)}\n)`).catch(() => inFunction(code));
  const { body } = parse(result.code, SYNTAX).body.at(-1) as FunctionDeclaration;
  return result.code.slice(body.start + 1, body.end - 1);
}

/** JavaScript is tried first, since starting the TypeScript compiler doubles the time of a short job. */
async function functionBody(code: string, toBody: (code: string) => string): Promise<string> {
  let body: string | undefined;
  let syntaxError: unknown;
  try {
    body = toBody(code);
  } catch (error) {
    syntaxError = error;
  }
  if (body !== undefined && !TYPE_ARGUMENTS.test(code)) return body;

  try {
    return toBody(await withoutTypes(code));
  } catch (typeScriptError) {
    if (body !== undefined) return body;
    const [first] = (typeScriptError as { errors?: { text: string }[] }).errors ?? [];
    const hint = first && `Nor is it valid TypeScript: ${first.text}`;
    throw new UsageError(`the code is not valid JavaScript: ${reasonFor(syntaxError)}`, { hint, cause: syntaxError });
  }
}

function isNode(value: unknown): value is AnyNode {
  return typeof (value as Partial<AnyNode> | null)?.type === "string";
}

/** Whether that part of a node is given a value. A one-liner often assigns to a name without declaring it. */
function isTarget(node: AnyNode, key: string): boolean {
  if (key === "id" || key === "params" || key === "param") return true;
  return key === "left" && ["AssignmentExpression", "ForOfStatement", "ForInStatement"].includes(node.type);
}

function unawaitedCallIn(node: AnyNode, body: string): string | undefined {
  if (node.type !== "MemberExpression" || node.object.type !== "CallExpression") return undefined;
  const property = body.slice(node.property.start, node.property.end);
  if (["then", "catch", "finally"].includes(property)) return undefined;
  return body.slice(node.object.callee.start, node.object.callee.end);
}

/** Notes what `node` and all below it mention. `declares` is true within the names of a declaration. */
function survey(node: AnyNode, program: Program, declares: boolean): void {
  if (node.type === "Identifier") (declares ? program.ownNames : program.names).add(node.name);
  if (node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await)) program.awaits = true;
  const call = unawaitedCallIn(node, program.body);
  if (call !== undefined) program.unawaitedCalls.add(call);

  for (const [key, value] of Object.entries(node)) {
    // `lines` is not mentioned by `a.lines`, or by `{ lines: 1 }`.
    const isPropertyName = (key === "property" || key === "key") && "computed" in node && !node.computed;
    if (isPropertyName) continue;
    const isDefaultValue = key === "right";
    const childDeclares = isTarget(node, key) || (declares && !isDefaultValue);
    for (const child of [value].flat()) {
      if (isNode(child)) survey(child, program, childDeclares && child.type !== "MemberExpression");
    }
  }
}

/** Reads JavaScript or TypeScript, which may use `await` and `return`. Throws a `UsageError` if it is neither. */
export async function parseProgram(code: string, { hasValue = true } = {}): Promise<Program> {
  const body = await functionBody(code, hasValue ? returningLast : asStatements);
  const tree = parse(body, SYNTAX);
  const program: Program = {
    body,
    names: new Set(),
    ownNames: new Set(),
    awaits: false,
    unawaitedCalls: new Set(),
    endsInAssignment: endsInAssignment(tree),
  };
  survey(tree, program, false);
  return program;
}

export function namesOfAll(programs: Program[]): Names {
  return {
    names: new Set(programs.flatMap(({ names }) => [...names])),
    ownNames: new Set(programs.flatMap(({ ownNames }) => [...ownNames])),
  };
}

/** Whether the code expects to be given `name`: it uses it, and does not declare or assign it. */
export function expects({ names, ownNames }: Names, name: string): boolean {
  return names.has(name) && !ownNames.has(name);
}
