// What the tests of our own coverage have in common.

export const LIBRARY = `import { check } from 'everycheck';
interface Gap {
  size: number;
}
export function sign(value: number): number {
  check(Number.isFinite(value) && value !== 0);
  if (value < 0) {
    return -1;
  }
  return 1;
}
export function unused(value: number): number {
  const twice = value * 2;
  return twice as number;
}
export const alsoUnused = (gap: Gap): number => {
  return gap.size;
};
`;

export function readLcov(text) {
  const records = text.split('end_of_record').slice(0, -1);
  return Object.fromEntries(
    records.map((record) => [
      /SF:(.*)/.exec(record)[1].replaceAll('\\', '/'),
      {
        missed: [...record.matchAll(/^DA:(\d+),0$/gm)].map((match) => Number(match[1])),
        functions: Object.fromEntries(
          [...record.matchAll(/^FNDA:(\d+),(.*)$/gm)].map(([, count, name]) => [name, Number(count)]),
        ),
        branches: Number(/BRF:(\d+)/.exec(record)[1]),
      },
    ]),
  );
}

export const calling = (value) =>
  `import { sign } from './src/sign.js'; import './src/types.js'; test('t', () => { check(sign(${value}) === ${value}); });`;
