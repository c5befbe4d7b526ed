import { CONTENT_POLICY } from "../../src/cli/content-policy.ts";

/** For hosts that send no header. The development server needs inline scripts and styles, so it goes without. */
export function policyTag() {
  return {
    name: "policy-tag",
    apply: "build",
    transformIndexHtml: (html) =>
      html.replace(
        /<meta charset.*/,
        `$&\n    <meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}" />`,
      ),
  };
}

/** zod tries `Function()` at its first schema unless told not to, and the browser reports that as a violation. */
export function zodWithoutEval() {
  return {
    name: "zod-without-eval",
    apply: "build",
    transform: {
      filter: { id: /\/zod\/v4\/core\/core\.js$/ },
      handler: (code) => `${code}\nconfig({ jitless: true });\n`,
    },
  };
}
