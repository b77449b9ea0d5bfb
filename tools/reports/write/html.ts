import type { Recording } from "../explain/recording";
import { bundledViewer } from "./page/bundled-viewer";
import { contentOf } from "./page/content";
import { pack } from "./page/packing";
import { escaped, inBothSchemes, timelineStyle } from "./timeline/shapes";

const colourVariables = (): string =>
  inBothSchemes((palette) => {
    const variables = Object.entries(palette).map(([name, colour]) => `--${name}: ${colour}`);
    return `\n:root { ${variables.join("; ")} }`;
  });

/** One page that needs no network, and whose policy lets it reach none. */
export function* writeHtml(recording: Recording): Generator<string> {
  const { overview, items } = contentOf(recording);
  const { script, scriptHash, style, markup, notices } = bundledViewer();
  const policy = `default-src 'none'; script-src 'sha256-${scriptHash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  const remarks = overview.remarks.map((remark) => `<li>${escaped(remark)}</li>`);
  // A bug tracker's preview runs no script, and still shows the answer.
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(overview.answer)}</title>
<style>${colourVariables()}${timelineStyle()}\n${style}</style>
</head>
<body>
<header>
<p id="origin">Wake reports</p>
<h1 id="answer">${escaped(overview.answer)}</h1>
<ul id="remarks">${remarks.join("")}</ul>
</header>
${markup}<footer><details><summary>Made by zircon-wake. Licences of the code in this page</summary>
<pre>${escaped(notices)}</pre></details></footer>
<script id="content" type="application/octet-stream">\n`;
  yield* pack(items);
  yield `</script>\n<script>${script}</script>\n</body>\n</html>\n`;
}
