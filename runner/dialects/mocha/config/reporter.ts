// The option `reporter`. One that only writes for people gives way to ours, and the project's Mocha runs any other.
import { join } from 'node:path';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { ImportedReporter } from '../../common/reporters/settings.js';
import type { Configuration } from './configuration.js';

const FOR_PEOPLE = /^(spec|dot|list|min|progress|nyan|landing)$/i;

/** `reporter-option` holds objects, or texts such as `output=report.xml`. */
function reporterOptionsOf({ options }: Configuration): Record<string, unknown> {
  const entries = options
    .all('reporter-option')
    .toReversed()
    .flatMap((value) => {
      if (typeof value === 'object') return Object.entries(value as object);
      return String(value)
        .split(/ *, */)
        .map((pair) => [pair.split('=')[0], pair.split(/=(.*)/s)[1] ?? true]);
    });
  return Object.fromEntries(entries);
}

export function readReporter(configuration: Configuration, root: string): Pick<ImportedConfig, 'reporters' | 'notes'> {
  const reporter = String(configuration.options.value('reporter') ?? 'spec');
  if (FOR_PEOPLE.test(reporter)) return {};
  if (!resolveModule('mocha', join(root, 'package.json'), 'require'))
    return {
      notes: [`Mocha's reporter "${reporter}" is not run, since Mocha is not installed; use --reporter NAME=FILE`],
    };
  const reporterOption = reporterOptionsOf(configuration);
  const { output } = reporterOption as { output?: string };
  // As with our own formats for programs, nothing else may be written where these write.
  const isFormat = /^(json|json-stream|xunit|tap)$/i.test(reporter);
  const entry: ImportedReporter = isFormat
    ? { kind: 'built-in', name: 'json', options: {}, file: output }
    : { kind: 'module', name: 'mocha', options: {} };

  const [version = 0] = configuration.version;
  return { reporters: { dialect: 'mocha', version, root, list: [entry], config: { reporter, reporterOption } } };
}
