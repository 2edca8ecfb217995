// The page at `GET /`. It is the same for every server: the forms are made in the browser, once it has the token.
import { hash } from "node:crypto";
import type { Action } from "../action.ts";
import { callAction } from "../client.ts";
import type { Constraints } from "../vars/spec.ts";
import { startPage, type ActionForm, type Field } from "./in-browser.ts";

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.4 system-ui, sans-serif; }
body { max-width: 40rem; margin: 0 auto; padding: 0 1rem; overflow-wrap: anywhere; }
form { margin: 1rem 0; padding: 1rem; border: 1px solid #8886; border-radius: 8px; }
h2, p { margin: 0; }
label, output, span { display: block; }
label { margin-top: 0.75rem; }
small { margin-left: 0.5rem; opacity: 0.75; }
input, select, button { box-sizing: border-box; padding: 0.4rem 0.6rem; font: inherit; }
input, select { width: 100%; }
button { min-width: 6rem; margin: 0.75rem 0 0.5rem; }
output { white-space: pre-wrap; }
pre { margin: 0.25rem 0; overflow-x: auto; font: 0.85rem/1.3 ui-monospace, monospace; }
.success pre { color: CanvasText; }
[aria-invalid="true"] { outline: 2px solid #d33; }
.error { color: light-dark(#b3261e, #ff8a80); }
.success { color: light-dark(#17692f, #7ddc94); }
`;

function fieldFor(name: string, constraints: Constraints): Field {
  const { description, optional, intRange, floatRange, maxLength, oneOf, alwaysValid = [] } = constraints;
  const hints = [description, (intRange ?? floatRange)?.join(" to ")];
  if (maxLength !== undefined) hints.push(`up to ${maxLength} characters`);
  if (optional === true) hints.push("optional");
  const choices = oneOf && [...oneOf, ...alwaysValid].map(String);
  return { name, hint: hints.filter(Boolean).join(", "), secret: Boolean(constraints.secret), choices };
}

export function describeActions(actions: Map<string, Action>): ActionForm[] {
  return [...actions].map(([name, { summary, variables }]) => {
    return { name, summary, fields: variables.map(([variable, constraints]) => fieldFor(variable, constraints)) };
  });
}

/** `policy` is its Content-Security-Policy. */
export function page(): { html: string; policy: string } {
  // tsx wraps inner functions in a helper called __name.
  const script = `const __name = (value) => value;\n(${String(startPage)})(${String(callAction)});`;
  const html = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Actions</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<h1>Actions</h1>
<form><label><b>Token</b><input type="password" autofocus></label><button>Log in</button><output class="error"></output></form>
<script>${script}</script></html>
`;
  const sourceOf = (text: string): string => `'sha256-${hash("sha256", text, "base64")}'`;
  const allowed = `script-src ${sourceOf(script)}; style-src ${sourceOf(STYLE)}; connect-src 'self'; img-src data:`;
  const policy = `default-src 'none'; ${allowed}; form-action 'none'; frame-ancestors 'none'`;
  return { html, policy };
}
