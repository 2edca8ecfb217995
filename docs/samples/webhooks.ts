import { action } from "toolshed/serve";

export const Deploy = action({
  summary: "Deploy each push to main",
  hmacSecret: process.env.DEPLOY_SECRET,
  when: { "header:X-GitHub-Event": "push", ref: "refs/heads/main" },
  vars: { "head_commit.id": { pattern: /[0-9a-f]{40}/ } },
  background: true,
  run: (vars, { $ }) => $({ cwd: "/srv/app" })`./deploy ${vars["head_commit.id"]}`,
});

export const DiskFull = action({
  summary: "Note which hosts have a full disk",
  token: process.env.ALERT_TOKEN,
  when: { status: "firing", "commonLabels.alertname": "DiskFull" },
  vars: { "alerts.*.labels.instance": { pattern: /[a-z][\w.-]*:\d+/ } },
  run: (vars, { $ }) => $`logger --tag disk-full -- ${vars["alerts.*.labels.instance"]}`,
});
