import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { callAction } from "../../lib/tools/serve/client.ts";
import { browserPage } from "../helpers/browser.ts";
import { SYSTEM } from "../helpers/needs.ts";
import { localServer } from "../helpers/network.ts";
import { ROOT } from "../helpers/sandbox.ts";
import { serveActions, TOKEN } from "../helpers/serve.ts";

test("the client tells DWCF's six outcomes apart", async () => {
  const REPLIES = {
    "/good": [200, '{"Result":"Success","n":1}'],
    "/refused": [400, '{"Result":"No"}'],
    "/html": [200, "<html>"],
    "/no-result": [200, '{"Result":null}'],
    "/proxy": [502, "Bad Gateway"],
  };
  const { url, requests } = await localServer((request, response) => {
    const [status, body] = REPLIES[request.url] ?? [];
    if (status) response.writeHead(status).end(body);
    else response.destroy();
  });
  const call = (path, name) => callAction("Go", { a: 1 }, { url: url + path, token: "t", name });

  expect(await call("/good")).toMatchObject({ outcome: "Success", data: { n: 1 } });
  expect(requests[0]).toMatchObject({ headers: { authorization: "Bearer t" }, body: '{"a":1,"Action":"Go"}' });
  expect(await call("/refused")).toMatchObject({ outcome: "ResultNotSuccessful", message: "No", status: 400 });
  expect((await call("/html")).outcome).toBe("InvalidResponse");
  expect((await call("/no-result")).outcome).toBe("ErrorDecoding");
  expect((await call("/proxy")).outcome).toBe("ErrorReceiving");
  expect((await call("/dropped", "same")).outcome).toBe("ErrorReceiving");
  const three = await Promise.all([call("/good", "same"), call("/good", "same"), call("/good", "other")]);
  expect(three.map(({ outcome }) => outcome)).toEqual(["Success", "RequestIgnored", "Success"]);
});

test.for([375, 760])(
  "at %i px, the page makes a form for each action and marks each error",
  SYSTEM,
  async (width, context) => {
    const source = readFileSync(`${ROOT}/docs/samples/actions.ts`, "utf8").replace(/systemctl|logger/g, "true");
    const { url } = await serveActions(source);
    const page = await browserPage(context, { viewport: { width, height: 500 } });
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(error));
    await page.goto(url);
    await page.getByLabel("Token").fill("wrong");
    await page.keyboard.press("Enter");
    await page.getByText("The token is wrong").waitFor();
    await page.getByLabel("Token").fill(TOKEN);
    await page.keyboard.press("Enter");

    const change = page.locator("form[name=LineChanged]");
    await change.getByLabel("state").selectOption("up");
    await change.getByLabel("text").fill("<b>nas</b> is up again");
    await change.getByRole("button").click();
    await change.getByText("Success").waitFor();

    const restart = page.locator("form[name=Restart]");
    await restart.getByLabel("unit").fill("nginx; reboot");
    await restart.getByLabel("delay").fill("90");
    await restart.getByRole("button").click();
    await restart.getByText("Nothing was run").waitFor();
    expect(await restart.locator("label .error").allTextContents()).toEqual([
      "unit must match /[a-z][a-z-]*/",
      "delay must be between 0 and 60",
    ]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    if (process.env.TOOLSHED_UPDATE_DOCS && width === 375)
      await page.screenshot({ path: `${ROOT}/docs/serve.png`, fullPage: true });

    await restart.getByLabel("unit").fill("nginx");
    await restart.getByLabel("delay").fill("");
    await restart.getByRole("button").click();
    await restart.getByText('"restarted": "nginx"').waitFor();
    expect(await restart.locator("label .error").allTextContents()).toEqual(["", ""]);
    expect(complaints).toEqual([]);
  },
);

test("text with line ends is shown as it is, in a fixed font, and the page takes a query", SYSTEM, async (context) => {
  const text = `Size  Used\n <b>  ${"9".repeat(80)}\n`;
  const { url } = await serveActions(`export const Disk = action({ run: () => ({ df: ${JSON.stringify(text)} }) });`);
  const page = await browserPage(context, { viewport: { width: 375, height: 400 } });
  await page.goto(`${url}?from=wiki`);
  await page.getByLabel("Token").fill(TOKEN);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Run" }).click();
  expect(await page.locator("pre").textContent()).toBe(text);
  expect(await page.evaluate("getComputedStyle(document.querySelector('pre')).fontFamily")).toContain("monospace");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
});
