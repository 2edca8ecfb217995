// The request that each service takes.
import { isDownOrDegraded } from "../health/change.ts";
import { alertLines, fitLines, type Alert } from "./message.ts";

export const WEBHOOK_FORMATS = ["json", "slack", "discord", "teams", "ntfy"] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

interface WebhookRequest {
  headers: Record<string, string>;
  body: string;
}

/** Discord takes 2,000 characters, also in Slack's format. Slack advises 4,000 at most. */
const MAX_CHAT_BYTES = 1990;
/** ntfy turns a message of over 4,096 bytes into an attachment. A Teams card of this much text is within its 28 KB. */
const MAX_TEXT_BYTES = 4000;
/** Each line adds to a card's size. */
const MAX_CARD_BYTES = 3000;
const DISCORD_SUPPRESS_EMBEDS = 4;
const ZERO_WIDTH_SPACE = "\u200b";

const SLACK_HOST = /^hooks\.slack(-gov)?\.com$/;
const DISCORD_HOST = /(^|\.)discord(app)?\.com$/;
/** Workflows has used the first two, and the older connectors the last. */
const TEAMS_HOST = /\.(api\.powerplatform\.com|logic\.azure\.(com|us)|webhook\.office\.com)$/;
const NTFY_HOST = /^ntfy\./;

export function isDiscord(url: string, format: WebhookFormat): boolean {
  return format === "discord" || DISCORD_HOST.test(new URL(url).hostname);
}

export function guessFormat(url: string): WebhookFormat {
  const { hostname, pathname } = new URL(url);
  const host = hostname.replace(/\.$/, "");
  // Slack's Workflow Builder takes any flat JSON, and the user picks the keys.
  if (SLACK_HOST.test(host)) return /^\/(triggers|workflows)\//.test(pathname) ? "json" : "slack";
  if (DISCORD_HOST.test(host)) return /\/slack\/?$/.test(pathname) ? "slack" : "discord";
  if (TEAMS_HOST.test(host)) return "teams";
  if (NTFY_HOST.test(host)) return "ntfy";
  return "json";
}

function asJson(body: object): WebhookRequest {
  return { headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
}

function jsonRequest(alert: Alert): WebhookRequest {
  const { target, family, state, since, changes } = alert;
  const name = family === undefined ? target : `${target} IPv${family}`;
  const targets = changes?.map((change) => change.target);
  const text = fitLines(alertLines(alert), MAX_TEXT_BYTES).join("\n");
  return asJson({ id: `${name} ${state} ${since}`, ...alert, targets, text });
}

/** Slack itself needs `<!everyone>`, but other services that take its format act on the bare word. */
function withoutMentions(line: string): string {
  return line.replace(/@(?=everyone|here|channel|all)/gi, `@${ZERO_WIDTH_SPACE}`);
}

function escapeForSlack(line: string): string {
  return withoutMentions(line).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function slackRequest(alert: Alert): WebhookRequest {
  const lines = fitLines(alertLines(alert).map(escapeForSlack), MAX_CHAT_BYTES);
  return asJson({ text: lines.join("\n"), mrkdwn: false, unfurl_links: false, unfurl_media: false });
}

/** Nothing in a code block is markup, except the three backticks that end it. */
function escapeForCodeBlock(line: string): string {
  return withoutMentions(line).replaceAll("`", `\`${ZERO_WIDTH_SPACE}`);
}

function discordRequest(alert: Alert): WebhookRequest {
  const lines = fitLines(alertLines(alert).map(escapeForCodeBlock), MAX_CHAT_BYTES);
  const content = ["```", ...lines, "```"].join("\n");
  return asJson({ content, allowed_mentions: { parse: [] }, flags: DISCORD_SUPPRESS_EMBEDS });
}

/** A TextRun, unlike a TextBlock, is not read as Markdown. `{{` would still start a date function. */
function cardParagraph(line: string): object {
  const text = line.replace(/\{(?=\{)/g, `{${ZERO_WIDTH_SPACE}`);
  return { type: "RichTextBlock", inlines: [{ type: "TextRun", text }] };
}

function teamsRequest(alert: Alert): WebhookRequest {
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.2",
    body: fitLines(alertLines(alert), MAX_CARD_BYTES).map(cardParagraph),
  };
  const card = { contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content };
  return asJson({ type: "message", attachments: [card] });
}

function ntfyRequest(alert: Alert): WebhookRequest {
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    title: "ping-monitor",
    priority: alert.state === "down" ? "high" : "default",
    tags: isDownOrDegraded(alert) ? "warning" : "white_check_mark",
  };
  return { headers, body: fitLines(alertLines(alert), MAX_TEXT_BYTES).join("\n") };
}

const REQUESTS = {
  json: jsonRequest,
  slack: slackRequest,
  discord: discordRequest,
  teams: teamsRequest,
  ntfy: ntfyRequest,
};

export function webhookRequest(alert: Alert, format: WebhookFormat): WebhookRequest {
  return REQUESTS[format](alert);
}
