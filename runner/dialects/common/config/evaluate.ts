import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import type { Settings } from '../../../parent/config/settings.js';
import { cacheFolderOf } from '../../../parent/plan/history.js';
import { originalLine } from './compiled-code.js';
import { ConfigurationModules, type Surroundings } from './configuration-modules.js';

export interface Evaluation extends Pick<Surroundings, 'substitute'> {
  /** What a configuration that is a function is called with. */
  callWith?: unknown[];
}

export interface Evaluated {
  /** The default export, or `module.exports`, after it was called and awaited. */
  value: unknown;
  /** The file, and those of the project that it imports. */
  sources: string[];
}

function describe(thrown: unknown, file: string, sources: string[]): string {
  const { message = String(thrown), stack = '' } = Object(thrown) as Partial<Error>;
  const frames = [...String(stack).matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):(\d+):(\d+)\)?$/gm)];
  const [, source, line, column] = frames.find(([, path]) => sources.includes(path as string)) ?? [];
  // Node puts the place of a syntax error ahead of the message.
  const heading = thrown instanceof SyntaxError ? /^.+:\d+$/m.exec(stack.split('\n', 1)[0] as string)?.[0] : undefined;
  const place = heading ?? (source ? `${source}:${originalLine(source, Number(line), Number(column))}` : file);
  return `${place}: the configuration cannot be read: ${message.replace(/\nRequire stack:.*/s, '')}`;
}

/** Evaluates a configuration in JavaScript, TypeScript or JSON, afresh. What it sets in `process.env` stays. */
export async function evaluateConfiguration(
  file: string,
  settings: Pick<Settings, 'root' | 'no-cache'>,
  { substitute, callWith = [] }: Evaluation = {},
): Promise<Evaluated> {
  if (!isFile(file)) throw new ConfigurationError(`there is no configuration file ${file}`);
  const cacheFolder = settings['no-cache'] ? undefined : cacheFolderOf(settings.root);
  const loader = new ConfigurationModules({ substitute, cacheFolder });
  const evaluate = async (): Promise<unknown> => {
    const exported = await (await loader.import(file)).default;
    return typeof exported === 'function' ? exported(...callWith) : exported;
  };
  let giveUp = (): void => undefined;
  const stalled = new Promise<never>((_, reject) => {
    giveUp = () => reject(new Error('it waits for a promise that never settles'));
  });
  process.once('beforeExit', giveUp);
  try {
    const value = await loader.during(() => Promise.race([evaluate(), stalled]));
    return { value, sources: [...loader.modules.keys()] };
  } catch (error) {
    if (error instanceof ConfigurationError) throw error;
    throw new ConfigurationError(describe(error, file, [...loader.modules.keys()]));
  } finally {
    process.off('beforeExit', giveUp);
  }
}
