import { inspect } from "node:util";
import { expect, test } from "vitest";
import { MailchimpApi } from "../../../../lib/tools/mailchimp/api.ts";
import { readCredentials } from "../../../../lib/tools/mailchimp/credentials.ts";
import { localServer } from "../../../helpers/network.ts";

const SECRET = "0f".repeat(16);
const HOST = "us11.api.mailchimp.com";
const BASIC = `Basic ${btoa(`toolshed:${SECRET}-us11`)}`;

test.concurrent.for([
  [`${SECRET}-us11`, BASIC],
  [`${SECRET}-us11@${HOST}`, BASIC],
  [`https://anyone:${SECRET}-us11@${HOST}/3.0/`, BASIC],
  [`${SECRET}@${HOST}`, `Bearer ${SECRET}`],
  [`Bearer ${SECRET}@${HOST}`, `Bearer ${SECRET}`],
  [`Bearer ${SECRET}-us11`, `Bearer ${SECRET}-us11`],
])("%s gives its data centre and its header", ([key, authorization]) => {
  expect(readCredentials(key)).toMatchObject({ baseUrl: `https://${HOST}/3.0`, authorization });
});

test.concurrent.for([
  [SECRET, "data centre"],
  [`${SECRET}-us1.example.org/`, "data centre"],
  [`${SECRET}-us11@example.org`, "not a host"],
  [`${SECRET}-us11@${HOST}.example.org`, "not a host"],
  [`${SECRET}-us2@${HOST}`, "different data centres"],
  [`${SECRET} x`, "one word"],
  [SECRET, "must be https", "http://127.0.0.1.example.org"],
])("%s is refused, and not quoted", ([key, message, apiUrl]) => {
  expect(() => readCredentials(key, apiUrl)).toThrow(message);
  expect(() => readCredentials(key, apiUrl)).not.toThrow(SECRET);
});

test.concurrent.for([SECRET, `${SECRET}-us11@${HOST}`])("an answer that repeats %s is not passed on", async (key) => {
  const { url } = await localServer(({ headers }, response) =>
    response.writeHead(401).end(JSON.stringify({ title: SECRET, detail: headers.authorization })),
  );
  const error = await new MailchimpApi({ key, apiUrl: url }).batch("b1").catch((thrown) => thrown);
  expect(error.message).toMatch(/\(\[the key\]: (Basic|Bearer) \[the key\]\)/);
  expect(inspect(error)).not.toContain(SECRET);
});

/** Gives each answer in turn, and then the last one for ever. */
async function waitThrough(answers, timeout = 60) {
  const { url } = await localServer((_, response) => {
    const [status, body] = answers.length > 1 ? answers.shift() : answers[0];
    response.writeHead(status).end(body);
  });
  return new MailchimpApi({ key: SECRET, apiUrl: url, tries: 1 }).waitFor("b1", { timeout });
}

const STARTED = [200, '{"status":"started"}'];
const FINISHED = [200, '{"status":"finished"}'];

test.concurrent.for([
  ["more 503s than a request has tries", [[503], [503]]],
  ["an empty answer", [[200, ""]]],
  ["a gateway's page, once the API has answered", [STARTED, [200, "<html>"]]],
])("a wait goes on through %s", async ([, answers]) => {
  expect(await waitThrough([...answers, FINISHED])).toEqual({ status: "finished" });
});

test.concurrent("a wait ends at a refusal, or if the address was never the API's", async () => {
  await expect(waitThrough([STARTED, [401], FINISHED])).rejects.toThrow("HTTP 401");
  await expect(waitThrough([[200, "<html>"], FINISHED])).rejects.toThrow("not from the Mailchimp API");
});

test.concurrent("an outage that lasts until the timeout is named", async () => {
  await expect(waitThrough([[503]], 0.2)).rejects.toThrow(/the time ran out.*HTTP 503/);
});
