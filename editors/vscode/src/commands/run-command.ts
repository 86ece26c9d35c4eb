// Runs the `everycheck` command for a project, with its output in the panel and a way to cancel it.
import * as vscode from 'vscode';
import { noticeText } from '../plain-text.js';
import type { Project } from '../project.js';

/** Resolves to the JSON report. Without one, it throws the command's complaint. */
export async function runCommand<Report>(
  project: Project,
  words: string[],
  title: string,
  output: vscode.OutputChannel,
): Promise<Report> {
  output.clear();
  const options = { location: vscode.ProgressLocation.Notification, title: noticeText(title), cancellable: true };
  const { report, stderr } = await vscode.window.withProgress(options, (_, token) =>
    project.connection.call(
      'command',
      { words },
      {
        token,
        onEvents: (events) => output.append(events.map((event) => ('text' in event ? event.text : '')).join('')),
      },
    ),
  );
  if (report) return report as Report;
  output.show(true);
  const complaint = stderr.split(/^everycheck: /m).at(-1);
  throw new Error(complaint || 'everycheck has ended without a report. See its output.');
}
