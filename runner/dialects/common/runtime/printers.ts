// How Jest and Vitest both print elements, collections and mocks in a snapshot.
import type { Plugin, plugins } from 'pretty-format';

const BUILT_IN = [
  'ReactTestComponent',
  'ReactElement',
  'DOMElement',
  'DOMCollection',
  'Immutable',
  'AsymmetricMatcher',
] as const;

function mockPrinter(defaultName: string): Plugin {
  return {
    test: (value) => !!value?._isMockFunction,
    serialize(mock, config, indentation, depth, references, print) {
      const name = mock.getMockName();
      const heading = name === defaultName ? '[MockFunction]' : `[MockFunction ${name}]`;
      if (mock.mock.calls.length === 0) return heading;
      const inner = indentation + config.indent;
      const field = (key: string): string =>
        `${config.spacingOuter}${inner}"${key}": ${print(mock.mock[key], config, inner, depth, references)}`;
      const fields = config.min ? `${field('calls')}, ${field('results')}` : `${field('calls')},${field('results')},`;
      return `${heading} {${fields}${config.spacingOuter}${indentation}}`;
    },
  };
}

/** `offered` are the plugins of the runner's own printer, and `defaultName` is that of its unnamed mocks. */
export function usualPrinters(offered: typeof plugins, defaultName: string): Plugin[] {
  return [...BUILT_IN.map((name) => offered[name]), mockPrinter(defaultName)];
}
