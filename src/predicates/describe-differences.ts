import { show } from '../failure/show.js';
import { type Difference, MAX_DIFFERENCES, type Path } from './differences.js';
import { diffText, wantsDiff } from './text-diff.js';

const MAX_STEPS = 12;

function stepText({ key, inMap }: Path): string {
  if (inMap) return `.get(${show(key)})`;
  if (typeof key === 'string' && /^\d+$/.test(key)) return `[${key}]`;
  return typeof key === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(key) ? `.${key}` : `[${show(key)}]`;
}

/** The way to a value as code would write it, such as `.items[2]`. */
export function pathText(path: Path | undefined): string {
  const steps: Path[] = [];
  for (let step = path; step; step = step.parent) steps.push(step);
  steps.reverse();
  const join = (part: Path[]): string => part.map(stepText).join('');
  if (steps.length <= MAX_STEPS) return join(steps);
  const half = MAX_STEPS / 2;
  return `${join(steps.slice(0, half))} …${steps.length - MAX_STEPS} more… ${join(steps.slice(-half))}`;
}

function findingText({ kind, actual, expected }: Difference): string {
  if (kind === 'missing') return `missing, expected ${show(expected)}`;
  if (kind === 'unexpected') return `${show(actual)}, not expected`;
  if (typeof actual === 'string' && typeof expected === 'string' && wantsDiff(actual, expected)) {
    return diffText(actual, expected);
  }
  const [got, wanted] = [show(actual), show(expected)];
  if (got !== wanted) return `${got}, expected ${wanted}`;
  return `${got}, expected one that looks the same but has another ${kind === 'type' ? 'prototype' : 'identity or state'}`;
}

/** One line, or one text diff, for each difference, led by its path. */
export function describeDifferences(differences: Difference[]): string {
  const lines = differences.slice(0, MAX_DIFFERENCES).map((difference) => {
    const path = pathText(difference.path);
    const finding = findingText(difference);
    return path ? `${path}  ${finding.replaceAll('\n', '\n  ')}` : finding;
  });
  if (differences.length > MAX_DIFFERENCES) lines.push('… and more differences');
  return lines.join('\n');
}
