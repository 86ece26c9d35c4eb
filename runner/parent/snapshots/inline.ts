// Writes inline snapshots into a source file, and changes no other byte of it.
import { loadCompiler } from '../../../compiler/lazy.js';
import { decodeText } from '../../../compiler/project/read-text.js';
import type { CallSite } from '../../../compiler/transform/call-sites.js';
import { hashText } from '../../protocol/hash.js';
import type { InlineTarget, SnapshotEdit } from '../../protocol/snapshot-edits.js';
import { escapeTemplate } from './print.js';

type Edit = SnapshotEdit<InlineTarget>;

interface Rewrite {
  original: Buffer;
  edits: Map<string, Edit>;
  result: Buffer;
}

/** A helper's file may be written for one test file while another still runs on what it was before. */
const rewrites = new Map<string, Rewrite>();

const ENCODERS: ((text: string) => Buffer)[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
];

function literalOf({ text, target }: Edit, source: string, site: CallSite): string {
  const lines = escapeTemplate(text).split('\n');
  if (lines.length === 1) return `\`${lines[0]}\``;
  const lineStart = source.lastIndexOf('\n', site.start) + 1;
  const outer = (target.isIndented && /^[ \t]*/.exec(source.slice(lineStart, site.start))?.[0]) || '';
  const inner = target.isIndented ? outer + (outer.includes('\t') ? '\t' : '  ') : '';
  const newline = source[source.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
  return ['`', ...lines.map((line) => line && inner + line), `${outer}\``].join(newline);
}

function spliceOf(edit: Edit, source: string, site: CallSite | undefined): [start: number, end: number, text: string] {
  const { place, callee, argument } = edit.target;
  if (
    site?.callee !== callee ||
    site.arguments.length < argument ||
    site.arguments.some(({ kind }) => kind === 'spread')
  )
    throw new Error(`no plain call of ${callee}() is at ${place}`);
  const literal = literalOf(edit, source, site);
  const present = site.arguments[argument];
  if (present && present.kind !== 'text')
    throw new Error(`the snapshot at ${place} is not a literal, so change it by hand`);
  if (present) return [present.start, present.end, literal];
  const last = site.arguments.at(-1);
  return last ? [last.end, last.end, `, ${literal}`] : [site.close, site.close, literal];
}

function rewrite(original: Buffer, edits: Edit[], name: string): Buffer {
  const source = decodeText(original);
  const encode = ENCODERS.find((encoder) => encoder(source).equals(original));
  if (!encode) throw new Error('it is not UTF-8');
  const sites = loadCompiler().callSites(source, name);
  const splices = edits.map((edit) => spliceOf(edit, source, sites.get(edit.target.place)));
  let result = '';
  let copied = 0;
  for (const [start, end, text] of splices.sort(([left], [right]) => left - right)) {
    result += source.slice(copied, start) + text;
    copied = end;
  }
  return encode(result + source.slice(copied));
}

/** A source file's bytes with these snapshots in them. Throws if it is no longer the file that ran. */
export function withInlineSnapshots(file: string, bytes: Buffer | undefined, fresh: Edit[], name: string): Buffer {
  const ranOn = (source: Buffer): boolean => {
    const digest = hashText(source.toString('latin1'));
    return fresh.every(({ target }) => target.digest === digest);
  };
  const last = rewrites.get(file);
  const earlier = last && bytes?.equals(last.result) && ranOn(last.original) ? last : undefined;
  const original = earlier?.original ?? bytes;
  if (!original || !ranOn(original)) throw new Error('it was edited during the run');
  const edits = new Map(earlier?.edits);
  for (const edit of fresh) {
    const { place } = edit.target;
    if ((edits.get(place) ?? edit).text !== edit.text) throw new Error(`another file gave ${place} a different value`);
    edits.set(place, edit);
  }
  const result = rewrite(original, [...edits.values()], name);
  rewrites.set(file, { original, edits, result });
  return result;
}
