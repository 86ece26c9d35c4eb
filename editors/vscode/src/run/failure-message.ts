// A failure as VS Code shows it. Its text is never Markdown.
import * as vscode from 'vscode';
import type { Failure } from '../../../../runner/node.js';
import { oneLine } from '../plain-text.js';
import { rangeAt } from '../tree/file-tests.js';

const DEFAULT_MESSAGE = 'Check failed.';

type UriOf = (path: string) => vscode.Uri;

/** What stands beside the code. For a check that is its values, unless a predicate has said more. */
function headlineOf({ name, message, values, detail, kind, during }: Failure): string {
  const [title] = (name ? `${name}: ${message}` : message).trim().split('\n');
  const shown = values.map(({ source, value }) => oneLine(`${source} = ${value}`));
  // The legend of a diff says nothing by itself.
  const found = kind === 'check' && detail && !/^- expected/.test(detail) ? detail.split('\n', 1) : shown;
  const parts = title === DEFAULT_MESSAGE && found.length > 0 ? found : [title, ...found];
  return parts.join(' · ') + (during && during !== 'loading' ? ` (in ${during})` : '');
}

const indent = (text: string): string => text.replace(/^/gm, '  ');

export function failureText(failure: Failure): string {
  const { message, source, values, detail, causes = [], omitted } = failure;
  const parts = [
    headlineOf(failure),
    message.trim().split('\n').slice(1).join('\n').trim(),
    [...(source ? [source] : []), ...values.map((shown) => indent(`${shown.source}  ${shown.value}`))].join('\n'),
    detail,
    ...causes.map((cause) => `Caused by ${failureText(cause)}`),
    omitted && `… and ${omitted} more from here`,
  ];
  return parts.filter(Boolean).join('\n\n');
}

function frameOf(text: string, uriOf: UriOf): vscode.TestMessageStackFrame {
  const [, callee, file, line, column] = /^(?:(.*?) \()?(.*):(\d+):(\d+)\)?$/.exec(text) ?? [];
  if (!file) return new vscode.TestMessageStackFrame(text);
  const position = new vscode.Position(Number(line) - 1, Number(column) - 1);
  return new vscode.TestMessageStackFrame(callee ?? '<anonymous>', uriOf(file), position);
}

/** A failure with no place of its own, such as a timeout, is shown at its test. */
export function failureMessage(failure: Failure, item: vscode.TestItem, uriOf: UriOf): vscode.TestMessage {
  const { file, line, column, compared, stack = [] } = failure;
  const text = failureText(failure);
  const message = compared
    ? vscode.TestMessage.diff(text, compared.expected, compared.actual)
    : new vscode.TestMessage(text);
  const range = rangeAt({ line: line ?? undefined, column: column ?? undefined });
  if (file && range) message.location = new vscode.Location(uriOf(file), range);
  else if (item.uri) message.location = new vscode.Location(item.uri, item.range ?? new vscode.Position(0, 0));
  if (stack.length > 1) message.stackTrace = stack.map((frame) => frameOf(frame, uriOf));
  // It gives the message a button that updates the snapshot.
  if (compared && /snapshot/i.test(text)) message.contextValue = 'everycheckSnapshot';
  return message;
}
