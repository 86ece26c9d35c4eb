// A small project with one of each thing that coverage counts. The real runners measure it in test/peers.

const SOURCES = {
  'src/rates.js': `export const RATES = { standard: 5, rush: 9 };

export function rateOf(kind = 'standard') {
  // An unknown kind costs nothing.
  return RATES[kind] ?? 0;
}

export default function round(value, digits) {
  if (digits === undefined) digits = 2;
  return Number(value.toFixed(digits));
}
`,
  'src/parcel.ts': `import round, {
  rateOf,
} from './rates.js';
import type { Size } from './size.js';

export enum Zone {
  Near,
  Far = 3,
}

/**
 * Comments and types are no statements.
 */
export class Parcel {
  static made = 0;
  label = 'plain';
  describe = () => this.label;

  constructor(
    private readonly kilos: number,
    readonly size?: Size,
  ) {
    Parcel.made++;
  }

  get isHeavy(): boolean {
    return this.kilos > 20 || (this.size?.width ?? 0) > 100;
  }

  fee(zone: Zone, kind?: string): number {
    let total = rateOf(kind);
    switch (zone) {
      case Zone.Near:
        break;
      case Zone.Far:
        total *= 2;
        break;
      default:
        throw new Error('no such zone');
    }
    if (this.isHeavy) {
      total += 10;
    } else if (this.kilos < 1) {
      total -= 1;
    }
    for (const step of [1, 2]) total += step > 5 ? 1 : 0;
    return round(total);
  }

  unused(): void {
    console.log(this.label);
  }
}

export async function send(parcel: Parcel, post: () => Promise<void>): Promise<string> {
  try {
    await post();
    return 'sent';
  } catch {
    return parcel.label;
  } finally {
    Parcel.made--;
  }
}
`,
  'src/hints.js': `export function pick(list) {
  /* istanbul ignore if -- @preserve */
  if (!list) {
    throw new Error('no list');
  }
  /* v8 ignore next -- @preserve */
  if (list.length > 9) return 'many';
  return list[0];
}

/* istanbul ignore next -- @preserve */
export const debug = (list) => {
  console.log(list);
};
`,
  'src/index.ts': `export { Parcel, send, Zone } from './parcel.js';
export * from './hints.js';
`,
  'src/size.ts': `export interface Size {
  width: number;
}
`,
  'src/never.ts': `import { rateOf } from './rates.js';

// No test loads this file.
export const double = (kind: string): number => (kind ? rateOf(kind) * 2 : 0);

export function triple(kind: string): number {
  return rateOf(kind) * 3;
}
`,
};

const testsWith = (imports) => ({
  'fee.spec.ts': `${imports}
import { Parcel, Zone } from './src/index.js';
test('near', () => { expect(new Parcel(2).fee(Zone.Near)).toBe(5); });
`,
  'send.spec.ts': `${imports}
import { Parcel, pick, send, Zone } from './src/index.js';
test('far', () => { expect(new Parcel(30).fee(Zone.Far, 'rush')).toBe(28); });
test('lost', async () => { expect(await send(new Parcel(1), () => Promise.reject(new Error()))).toBe('plain'); });
test('picks', () => { expect(pick([7])).toBe(7); });
`,
});

export function vitestSample(version, coverage) {
  const test = { coverage: { include: ['src/**'], reporter: ['json', 'json-summary'], ...coverage } };
  return {
    'package.json': { type: 'module', devDependencies: { vitest: `^${version}.0.0` } },
    'vitest.config.js': `export default ${JSON.stringify({ test })};`,
    ...SOURCES,
    ...testsWith("import { expect, test } from 'vitest';"),
  };
}

export function jestSample(version, options) {
  const jest = {
    collectCoverageFrom: ['src/**'],
    coverageReporters: ['json', 'json-summary'],
    moduleNameMapper: { '^(\\..*)\\.js$': '$1' },
    ...options,
  };
  const presets = ['@babel/preset-typescript'];
  return {
    'package.json': { devDependencies: { jest: `^${version}.0.0` }, jest },
    'babel.config.json': { presets, plugins: ['@babel/plugin-transform-modules-commonjs'] },
    'tsconfig.json': {
      compilerOptions: { target: 'es2022', module: 'commonjs', allowJs: true, esModuleInterop: true },
    },
    ...SOURCES,
    ...testsWith(''),
  };
}
