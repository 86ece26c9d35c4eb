import { createRunner } from '../../../dist/runner/node.js';

/** Runs a project with coverage, from this process. `missed` has the messages by the threshold's name. */
export async function runIn(project, options = {}) {
  const runner = await createRunner({ root: project.root, coverage: true, jobs: 1, timeout: 30_000, ...options });
  let text = '';
  try {
    const report = await runner.run({
      onEvent(event) {
        if (event.type === 'coverage') text += event.text;
      },
    });
    const missed = {};
    for (const { name, message } of report.missedThresholds ?? []) missed[name] = `${missed[name] ?? ''}${message}\n`;
    return { ...report, text, missed };
  } finally {
    await runner.close();
  }
}

/** Statements, branches, functions and lines, from the file that the reporter `json-summary` writes. */
export function figuresIn(project, folder = 'coverage') {
  const { total } = JSON.parse(project.read(`${folder}/coverage-summary.json`));
  return ['statements', 'branches', 'functions', 'lines']
    .map((key) => `${total[key].covered}/${total[key].total}`)
    .join(' ');
}
