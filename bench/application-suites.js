// Suites whose cost lies in their packages: 40 files of 5 tests, in each runner's dialect.
import { DIALECTS } from './suite.js';

export const FILES = 40;
export const TESTS_PER_FILE = 5;

const KINDS = {
  react: {
    extension: 'tsx',
    source: (file) => `import { useState } from 'react';

export function Stock({ batch }: { batch: number }) {
  const [items, setItems] = useState(${file});
  return <div><h2>Shelf ${file}</h2><span data-testid="items">{items}</span><button onClick={() => setItems(items + batch)}>Restock</button></div>;
}`,
    head: (path) => `import { cleanup, fireEvent, render, screen } from '@testing-library/react';
import { Stock } from '${path}';
afterEach(() => cleanup());`,
    body: (same, file, index) => `render(<Stock batch={${index}} />);
  fireEvent.click(screen.getByText('Restock'));
  ${same("screen.getByTestId('items').textContent", `'${file + index}'`)}`,
  },
  service: {
    extension: 'ts',
    source: (file) => `import 'reflect-metadata';
import lodash from 'lodash';
import { lastValueFrom, map, of } from 'rxjs';
import { z } from 'zod';

const Parcel = z.object({ weights: z.array(z.number()) });

export class Shipping {
  weigh(parcel: unknown): Promise<number> {
    return lastValueFrom(of(Parcel.parse(parcel)).pipe(map(({ weights }) => lodash.sum(weights) + ${file})));
  }
}
Reflect.defineMetadata('injectable', true, Shipping);`,
    head: (path) => `import { Shipping } from '${path}';`,
    body: (same, file, index) => same(`await new Shipping().weigh({ weights: [${index}, 2] })`, file + index + 2),
  },
};

/** The files of a suite, by path. */
export function generateApplication(kind, dialect) {
  const { extension, source, head, body } = KINDS[kind];
  const { head: imports, test = 'test', same } = DIALECTS[dialect];
  const files = { 'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }' };
  for (let file = 0; file < FILES; file++) {
    const tests = Array.from(
      { length: TESTS_PER_FILE },
      (_, index) => `${test}('case ${file}.${index}', async () => {\n  ${body(same, file, index)}\n});`,
    );
    files[`src/part${file}.${extension}`] = source(file);
    files[`test/part${file}.test.${extension}`] = [
      imports.replace('import { ', 'import { afterEach, '),
      head(`../src/part${file}.js`),
      ...tests,
    ].join('\n\n');
  }
  return files;
}
