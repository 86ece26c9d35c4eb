// The coverage of several reports, as that of one run.
import { resolve } from 'node:path';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { storedMapOf } from '../../dialects/common/coverage/libraries.js';
import type { Coverage, MeasuredFile } from '../../protocol/coverage.js';
import type { Report } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { hashText } from '../../protocol/hash.js';
import { conclude, failed } from './conclude.js';
import { packCounts, sumCounts, unpackCounts } from './counts.js';
import { Gathering } from './gathering.js';
import type { CoverageInput, CoverageResult } from './input.js';
import { OWN_SCOPE, type Scope, scopesOf } from './scopes.js';
import { minimumOf, type Threshold, thresholdsOf } from './thresholds.js';

export interface MergeOptions {
  /** `--coverage`, typed or stored. */
  isWanted: boolean | undefined;
  /** `--coverage` or `--coverage-min` was typed. */
  isTyped: boolean;
  min: number | undefined;
  /** Reads this checkout's configuration. A report names no code to run. */
  inputOf(): Promise<CoverageInput>;
}

function joinFile(versions: MeasuredFile[], root: string, gathering: Gathering): MeasuredFile {
  const first = versions[0] as MeasuredFile;
  const file = resolve(root, first.file);
  if (!isFile(file))
    throw new Error(`${first.file} was measured, and is not here. Merge in a checkout, after the build.`);
  const text = gathering.textOf(file);
  // Only our own counts depend on a byte order mark.
  const hashes = [text, ...(first.istanbul ? [text.replace(/^\ufeff/, '')] : [])].map((own) =>
    hashText(own).toString(36),
  );
  if (versions.some(({ hash }) => !hashes.includes(hash)))
    throw new Error(`${first.file} is not the file that was measured.`);
  if (!first.istanbul) {
    const all = versions.flatMap(({ counts }) => (counts ? [unpackCounts(counts)] : []));
    return { ...first, counts: all.length > 0 ? packCounts(sumCounts(all, text)) : undefined };
  }
  const loaded = versions.filter(({ isUnloaded }) => !isUnloaded);
  if (loaded.length < 2) return loaded[0] ?? first;
  const data = storedMapOf(loaded, root).fileCoverageFor(file).toJSON();
  return { ...(loaded[0] as MeasuredFile), istanbul: JSON.stringify({ ...data, path: undefined }) };
}

/** The shards of an earlier release took for a source what is among another's `tests`. */
function joinCoverage(parts: Coverage[], root: string, tests: Set<string>, gathering: Gathering): Coverage {
  const entries = parts.flatMap(({ files }) => files).filter(({ file, istanbul }) => istanbul || !tests.has(file));
  const versions = groupBy(entries, ({ file, scope = '' }) => `${scope}\0${file}`);
  return {
    files: [...versions.values()].map((all) => joinFile(all, root, gathering)),
    hidden: [...new Set(parts.flatMap(({ hidden }) => hidden))],
    scopes: parts.some(({ scopes }) => scopes)
      ? [...new Set(parts.flatMap(({ scopes }) => scopes ?? OWN_SCOPE))]
      : undefined,
  };
}

/** Finds the thresholds that the shards have left to be judged, and makes sure that their scopes are here. */
function thresholdsLeft(parts: Coverage[], input: CoverageInput, scopes: Scope[]): Threshold[] {
  const known = thresholdsOf(input, scopes);
  const names = new Set(parts.flatMap(({ thresholds }) => thresholds?.names ?? []));
  const lostScope = parts.flatMap((part) => part.scopes ?? []).find((id) => !scopes.some((scope) => scope.id === id));
  const lost =
    [...names].find((name) => !known.some((threshold) => threshold.name === name)) ??
    (lostScope && `coverage settings of ${lostScope}`);
  if (lost)
    throw new UsageError(`cannot find the ${lost}; merge in a checkout, with the shards' --config or --dialect`);
  return known.filter(({ name }) => names.has(name));
}

/** Gives nothing if there is no coverage to speak of. */
export async function mergeCoverage(
  reports: (Report & { path: string })[],
  { isWanted, isTyped, min: givenMin, inputOf }: MergeOptions,
): Promise<CoverageResult | undefined> {
  if (isWanted === false && givenMin === undefined) return undefined;
  const parts = reports.flatMap(({ coverage }) => coverage ?? []);
  const left = parts.flatMap((coverage) => coverage.min ?? []);
  const min = givenMin ?? (left.length > 0 ? Math.max(...left) : undefined);
  const isJudged = min !== undefined || parts.some(({ thresholds }) => thresholds);
  const lacking = reports.find(({ coverage }) => !coverage);
  if (lacking) {
    const message = `${lacking.path} holds no coverage; run every shard with --coverage`;
    // Shards that carry none have judged what package.json asks for themselves.
    const isNeeded = (isTyped && isWanted !== false) || (isJudged && parts.length > 0);
    // A run that was stopped has none, and its report fails the merge.
    if (isNeeded && !lacking.stopped) throw new UsageError(message);
    return parts.length > 0 || isWanted || min !== undefined ? { text: `${message}\n\n`, missed: [] } : undefined;
  }
  const input = await inputOf();
  const scopes = scopesOf(input);
  const thresholds = [
    ...(min === undefined ? [] : [minimumOf('--coverage-min', min)]),
    ...thresholdsLeft(parts, input, scopes),
  ];
  const files = reports.flatMap((report) => report.files);
  const gathering = new Gathering();
  try {
    const coverage = joinCoverage(parts, input.root.home, new Set(files.map(({ file }) => file)), gathering);
    const hasFailed = reports.some(({ counts }) => counts.failed > 0);
    return await conclude(coverage, { input, scopes, thresholds }, { files, hasFailed }, gathering);
  } catch (error) {
    // What nobody asked for fails nothing.
    return isWanted || isJudged ? failed(error) : { text: `${failed(error).error}\n\n`, missed: [] };
  }
}
