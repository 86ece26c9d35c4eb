import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import type { Exchange } from '../../../../compiler/project/read-text.js';
import type { AnswerInput, PathInput, PathQuestion } from '../../../protocol/inputs.js';
import { hashOfAnswer, withoutRoot } from '../../../protocol/inputs-fingerprint.js';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';

/** A question about an absolute path, and the answer when it was first asked. */
export interface Reading {
  question: PathQuestion;
  path: string;
  answer: string;
  /** The runner asked, so the path moves with the project even if it lies outside the root. */
  isOfLoader: boolean;
}

/** `relative` is slow, and packages may lie outside the root. */
const names = new Map<string, string>();
let namedRoot = '';

function nameOf(root: string, path: string): string {
  if (root !== namedRoot) names.clear();
  namedRoot = root;
  if (!names.has(path)) names.set(path, relativePath(root, path));
  return names.get(path) as string;
}

/** Each reading once, with a path that holds in a copy of the project. */
export function portable(readings: Reading[], root: string): PathInput[] {
  const inputs = new Map<string, PathInput>();
  for (const { question, path, answer, isOfLoader } of new Set(readings)) {
    const key = `${question} ${path} ${answer}`;
    const moves = isOfLoader || isAtOrBelow(path, root) || isInNodeModules(path);
    if (!inputs.has(key)) inputs.set(key, [question, moves ? nameOf(root, path) : path, answer]);
  }
  return [...inputs.values()];
}

const answerInputs = new WeakMap<Exchange, AnswerInput>();

export function answerInputOf(exchange: Exchange, root: string): AnswerInput {
  const { server, question, answer } = exchange;
  const input = answerInputs.get(exchange) ?? [
    server,
    withoutRoot(JSON.stringify(question), root),
    hashOfAnswer(JSON.stringify(answer), root),
  ];
  answerInputs.set(exchange, input);
  return input;
}
