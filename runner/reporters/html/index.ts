// The report as one page. It is a part of its own in the build, loaded only by a run that asks for it.
import { createHash } from 'node:crypto';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { Report } from '../../protocol/events.js';
import type { PrettyOptions } from '../pretty.js';
import { IDS } from './page-data.js';
import { preparePage } from './prepare.js';

/** What the build makes of the folder `page`. */
const loadPage = lazily<{ script: string; style: string }>(bundlePath('report-page'));

const digestOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** A page that holds its data, script and style, and whose policy lets it run or fetch nothing else. */
export function formatHtml(report: Report, options: PrettyOptions): string {
  const { script, style } = loadPage();
  // Without a `<`, no text can end the element that holds it.
  const data = JSON.stringify(preparePage(report, options)).replaceAll('<', '\\u003c');
  const policy = `default-src 'none'; img-src data:; script-src ${digestOf(script)}; style-src ${digestOf(style)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>everycheck</title>
<style>${style}</style>
</head>
<body>
<main id="${IDS.main}"><p>This report needs JavaScript. If that is on, the server forbids scripts: download the file and open it.</p></main>
<script type="application/json" id="${IDS.data}">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
