import { readFileSync } from 'node:fs';
import { bundlePath } from '../../compiler/installation.js';
import type { MutationReport } from '../protocol/mutation-report.js';

/** One page that needs no server or network: the report, and mutation-testing-elements to show it. */
export function formatMutationHtml(report: MutationReport): string {
  const elements = readFileSync(bundlePath('mutation-elements'), 'utf8').replace(/<(?=\/script|!--)/gi, '\\x3c');
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src data: 'unsafe-inline'">
<title>Mutants</title>
<mutation-test-report-app title-postfix="everycheck"></mutation-test-report-app>
<script type="application/json" id="report">${JSON.stringify(report).replaceAll('<', '\\u003c')}</script>
<script>${elements}</script>
<script>
const app = document.querySelector('mutation-test-report-app');
app.report = JSON.parse(document.getElementById('report').textContent);
app.addEventListener('theme-changed', () => { document.body.style.background = app.themeBackgroundColor; });
</script>
</html>
`;
}
