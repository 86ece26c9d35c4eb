// Gives what is logged to the test that logged it.
import { show } from '../../../../src/failure/show.js';
import { nearestAttempt } from '../../../engine/current.js';
import { stringify, unpatched } from '../../../engine/unpatched.js';
import { call, setup } from './server.js';

const METHODS = ['log', 'info', 'debug', 'warn', 'error', 'dir', 'table', 'trace'] as const;

const textOf = (value: unknown): string => (typeof value === 'string' ? value : show(value));

const FILLERS: Record<string, (value: unknown) => string> = {
  '%s': textOf,
  '%d': (value) => (typeof value === 'bigint' ? `${value}n` : show(Number(value))),
  '%i': (value) => (typeof value === 'bigint' ? `${value}n` : `${Number.parseInt(String(value), 10)}`),
  '%f': (value) => `${Number.parseFloat(String(value))}`,
  '%j': (value) => `${stringify(value)}`,
  '%o': show,
  '%O': show,
  '%c': () => '',
};

/** As `console.log` joins its arguments. */
export function format(...given: unknown[]): string {
  const [first, ...rest] = given;
  if (typeof first !== 'string' || rest.length === 0) return given.map(textOf).join(' ');
  const fill = (mark: string): string =>
    mark === '%%' ? '%' : rest.length > 0 ? (FILLERS[mark]?.(rest.shift()) ?? mark) : mark;
  return [first.replace(/%[sdifjoOc%]/g, fill), ...rest.map(textOf)].join(' ');
}

/** The browser's own console gets it too only where someone may look, since the driver is told of each call. */
export function captureConsole(accepts?: (text: string, stream: string) => boolean): void {
  for (const name of METHODS) {
    const original = console[name];
    console[name] = (...given: unknown[]): void => {
      const text = `${unpatched(() => format(...given))}\n`;
      if (accepts?.(text, /^(warn|error|trace)$/.test(name) ? 'stderr' : 'stdout') === false) return;
      if (setup.isHeaded) Reflect.apply(original, console, given);
      if (setup.options.showsOutput) void call('print', [text]);
      else nearestAttempt().write(text);
    };
  }
}
