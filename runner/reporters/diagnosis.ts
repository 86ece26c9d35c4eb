// What `--diagnose` has found, for people.
import type { Diagnosis, NamedTest } from '../protocol/diagnosis.js';
import { plural } from '../protocol/plural.js';
import { titleOf } from './terminal.js';

const REASONS = {
  'no-time': 'the search ran out of time; diagnose its file alone',
  interrupted: 'the search was interrupted',
  'cannot-run-alone': 'it does not run when it is asked for alone; its title may change from run to run',
  'no-test': 'it is a hook, a file or a step of the run, and not a test',
};

/** How many other orders were tried, and how many there are. */
type Orders = { tried: number; count: number } | undefined;

export interface DiagnosisSummary {
  diagnoses: Diagnosis[];
  unexplained: (NamedTest & { reason: keyof typeof REASONS })[];
  runs: number;
  orders: Orders;
}

function explanationOf({ kind, rate = 0 }: Diagnosis): string {
  if (kind === 'broken') return 'It fails alone, every time.';
  if (kind === 'flaky') return `It fails in about ${Math.round(100 * rate)}% of its runs, with no change of order.`;
  return kind === 'polluted' ? 'It passes alone, and fails after:' : 'It fails alone, and passes after:';
}

function blockOf(diagnosis: Diagnosis): string[] {
  const { kind, by, command } = diagnosis;
  const lines = [explanationOf(diagnosis), ...by.map((test) => `  ${titleOf(test)}`), command];
  return [`${kind.toUpperCase()} ${titleOf(diagnosis)}`, ...lines.map((line) => `  ${line}`), ''];
}

function triedText({ tried, count }: NonNullable<Orders>): string {
  if (count === 0) return 'The tests have no other order.';
  if (tried < count) return `Tried ${tried} of ${plural(count, 'other order')}. Diagnose fewer files to try them all.`;
  return `Tried ${plural(count, 'other order')}. Each test directly followed each other of its group, and so did groups and files.`;
}

export function diagnosisText({ diagnoses, unexplained, runs, orders }: DiagnosisSummary): string {
  const found = diagnoses.length > 0 ? plural(diagnoses.length, 'test') : 'nothing';
  return [
    ...diagnoses.flatMap(blockOf),
    ...unexplained.map((test) => `Not diagnosed: ${titleOf(test)}: ${REASONS[test.reason]}`),
    ...(orders ? [triedText(orders)] : []),
    `Diagnosed ${found} in ${plural(runs, 'run')}\n`,
  ].join('\n');
}

export function progressText(runs: number, orders: Orders, examining: NamedTest | undefined): string {
  const subject = examining ? titleOf(examining) : `order ${(orders?.tried ?? 0) + 1} of ${orders?.count}`;
  return `Diagnosing, run ${runs + 1}: ${subject}`;
}
