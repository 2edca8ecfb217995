// Runs in the browser. The page inlines this function's source, so it uses nothing outside itself.
import type { callAction, CallResult } from "../client.ts";

export interface Field {
  name: string;
  hint: string;
  secret: boolean;
  choices: string[] | undefined;
}

export interface ActionForm {
  name: string;
  summary: string;
  fields: Field[];
}

export function startPage(call: typeof callAction): void {
  type Tag = keyof HTMLElementTagNameMap;
  type Input = HTMLInputElement | HTMLSelectElement;
  let token = "";

  function create<Name extends Tag>(
    tag: Name,
    properties = {},
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Name] {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  function inputFor({ choices, secret }: Field): Input {
    if (!choices) {
      return create("input", { type: secret ? "password" : "text", autocomplete: "off", autocapitalize: "off" });
    }
    return create("select", {}, ...["", ...choices].map((choice) => create("option", { value: choice }, choice)));
  }

  /** Text with line ends, such as a command's output, is shown as it is, in a fixed font. */
  function resultNodes({ message, data }: CallResult): (Node | string)[] {
    const { Result, Errors, ...rest } = data ?? {};
    if (Errors) return ["Nothing was run. Correct the marked fields."];
    const hasLines = (value: unknown): value is string => typeof value === "string" && value.includes("\n");
    const nodes: (Node | string)[] = [message.includes("\n") ? create("pre", {}, message) : message];
    const others = Object.entries(rest).filter(([, value]) => !hasLines(value));
    if (others.length > 0) nodes.push(`\n${JSON.stringify(Object.fromEntries(others), null, 2)}`);
    for (const [key, value] of Object.entries(rest)) {
      if (hasLines(value)) nodes.push(create("span", {}, `${key}:`), create("pre", {}, value));
    }
    return nodes;
  }

  function formFor({ name, summary, fields }: ActionForm): HTMLFormElement {
    const rows = fields.map((field) => {
      const error = create("span", { className: "error", id: `${name}.${field.name}.error` });
      const input = inputFor(field);
      input.setAttribute("aria-describedby", error.id);
      const label = create("label", {}, create("b", {}, field.name), create("small", {}, field.hint), input, error);
      return { field, input, error, label };
    });
    const output = create("output");
    const labels = rows.map(({ label }) => label);
    const form = create("form", { name }, create("h2", {}, name), create("p", {}, summary), ...labels);
    form.append(create("button", {}, "Run"), output);

    async function submit(): Promise<void> {
      const filled = rows.filter(({ input }) => input.value !== "");
      const vars = Object.fromEntries(filled.map(({ field, input }) => [field.name, input.value]));
      output.className = "";
      output.value = "Running…";
      const result = await call(name, vars, { token, name });
      if (result.outcome === "RequestIgnored") return;

      output.className = result.outcome === "Success" ? "success" : "error";
      output.replaceChildren(...resultNodes(result));
      for (const { field, input, error } of rows) {
        const found = result.data?.Errors?.find(({ VariableName }) => VariableName === field.name);
        error.textContent = found?.ErrorString ?? "";
        input.ariaInvalid = String(found !== undefined);
      }
    }
    form.addEventListener("submit", () => void submit());
    return form;
  }

  async function logIn(form: HTMLFormElement): Promise<void> {
    token = form.querySelector("input")!.value.trim();
    const { message, data } = await call("", {}, { url: "actions.json", token });
    if (data?.Actions) form.replaceWith(...(data.Actions as ActionForm[]).map(formFor));
    else form.querySelector("output")!.value = message;
  }

  const logInForm = document.querySelector("form")!;
  logInForm.addEventListener("submit", () => void logIn(logInForm));
  document.addEventListener("submit", (event) => event.preventDefault());
}
