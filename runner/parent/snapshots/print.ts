// The text of snapshots as it is stored.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { stringify } from '../../platform/originals.js';
import type { Layout } from '../../protocol/snapshot-edits.js';
import type { SnapshotFile } from '../../protocol/snapshot-file.js';

const loadNaturalOrder = lazily<{ compare(left: string, right: string): number }>(bundlePath('natural-compare'));

/** Text as it stands between backticks. */
export function escapeTemplate(text: string): string {
  return (
    text
      .replace(/[`\\]|\$\{/g, '\\$&')
      // Neither a carriage return nor half of a surrogate pair would be read back as it was.
      .replace(/[\r\p{Surrogate}]/gu, (unit) => stringify(unit).slice(1, -1))
  );
}

function escapeKey(key: string, { hasJsonKeys }: Layout): string {
  return hasJsonKeys
    ? stringify(key)
        .slice(1, -1)
        .replace(/`|\$\{/g, '\\$&')
    : escapeTemplate(key);
}

/** The text of a file of named snapshots. */
export function printSnapshots({ header, entries }: SnapshotFile, layout: Layout): string {
  const rows = [...entries].map(([key, value]) => ({ key, escaped: escapeKey(key, layout), value }));
  if (layout.order === 'natural') {
    const { compare } = loadNaturalOrder();
    rows.sort((left, right) => compare(left.key, right.key));
  } else rows.sort((left, right) => (left.escaped < right.escaped ? -1 : 1));
  const blocks = rows.map(({ escaped, value }) => `exports[\`${escaped}\`] = \`${escapeTemplate(value)}\`;`);
  const text = [header || layout.header, ...blocks].filter(Boolean).join('\n\n');
  // A value's own lines must not pass for a merge conflict.
  return `${/^={7}$/m.test(text) ? text.replace(/^<(?=<{6}( |$))/gm, '\\x3c') : text}\n`;
}
