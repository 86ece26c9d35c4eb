// Prints a value for our own snapshots: as Vitest does, but with the contents of the built-ins that it prints as empty.
import { isThenable } from '../../../src/failure/condition.js';
import { hiddenContents, tagOf } from '../../../src/predicates/contents.js';
import { opaquePartOf } from '../../../src/predicates/opaque.js';
import { ruleOf } from '../../../src/predicates/rule.js';
import { host } from '../host.js';
import { unpatched } from '../unpatched.js';
import { HIDES_ASYNC_CONTEXT } from './async-context.js';

type Library = typeof import('@vitest/pretty-format');
type Plugin = import('@vitest/pretty-format').NewPlugin;

const { format, plugins } = unpatched(() => host.loadPart('vitest-format')) as Library;
const { ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher } = plugins;

const PLUGINS = [
  HIDES_ASYNC_CONTEXT,
  ReactTestComponent,
  ReactElement,
  DOMElement,
  DOMCollection,
  Immutable,
  AsymmetricMatcher,
];
const FORMAT = {
  escapeRegex: true,
  escapeString: false,
  printBasicPrototype: false,
  printFunctionName: false,
  // Past this limit the rest of a value is left out, and a change there would pass.
  maxOutputLength: Number.POSITIVE_INFINITY,
};

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

const PLACEHOLDERS: Plugin = {
  test: (value) => !!ruleOf(value),
  serialize(value, config, indentation, depth, seen, printer) {
    const rule = ruleOf(value) as NonNullable<ReturnType<typeof ruleOf>>;
    return 'label' in rule
      ? rule.label
      : `ObjectContaining ${printer(rule.properties, config, indentation, depth, seen)}`;
  },
};

/** What a built-in holds apart from its properties, if pretty-format would leave that out. */
function contentsOf(value: unknown): unknown {
  const tag = isObject(value) ? tagOf(value) : '';
  if (/^(Headers|URLSearchParams|FormData)$/.test(tag)) return [...(value as Iterable<unknown>)];
  if (/^(Number|String|Boolean|BigInt)$/.test(tag)) return [(value as object).valueOf()];
  if (!/^(Request|Response|Blob|File|Intl\.Locale)$/.test(tag)) return undefined;
  const fields = Object.entries(hiddenContents(value as object, tag) ?? {});
  return Object.fromEntries(fields.filter(([, field]) => field !== undefined));
}

/** Refuses a value that would print the same whatever it held. */
function refuseUnprintable(value: unknown): void {
  if (typeof value === 'function') throw new TypeError('snapshot: the value is a function. Call it first.');
  if (isThenable(value)) throw new TypeError('snapshot: the value is a promise. Await it first.');
  const tag = isObject(value) ? tagOf(value) : '';
  if (/(Iterator( Helper)?|Generator|Stream|^Weak(Map|Set|Ref))$/.test(tag))
    throw new TypeError(`snapshot: nothing can be printed of this ${tag}. Take a snapshot of what you read from it.`);
}

/** Prints nothing itself. It sees the objects that Vitest's plugins have passed over. */
const REFUSES_OPAQUE: Plugin = {
  test(value) {
    const part = isObject(value) && !('toJSON' in value) && opaquePartOf(value);
    if (part) throw new TypeError(`snapshot cannot see ${part}, which --strict refuses.`);
    return false;
  },
  serialize: () => '',
};

export interface Printed {
  text: string;
  /** Says so if a stored snapshot differs only in lacking the contents of built-ins. */
  noteOn(stored: string): string | undefined;
}

export function print(value: unknown, isStrict: boolean): Printed {
  refuseUnprintable(value);
  const tags = new Set<string>();
  const builtIns: Plugin = {
    test: (part) => contentsOf(part) !== undefined,
    serialize(part, config, indentation, depth, seen, printer) {
      tags.add(tagOf(part));
      return `${tagOf(part)} ${printer(contentsOf(part), config, indentation, depth, seen)}`;
    },
  };
  const own = [PLACEHOLDERS, ...(isStrict ? [REFUSES_OPAQUE] : []), builtIns];
  const text = format(value, { ...FORMAT, plugins: [...PLUGINS, ...own] });
  const noteOn = (stored: string): string | undefined => {
    if (tags.size === 0 || format(value, { ...FORMAT, plugins: PLUGINS }).trim() !== stored.trim()) return undefined;
    return `It was stored without the contents of ${[...tags].join(' and ')}, and so could not notice a change in them.`;
  };
  return { text, noteOn };
}
