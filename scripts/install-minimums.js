// Puts the oldest version that package.json allows of each dependency into node_modules, for the tests to prove it.
// `npm ci` undoes it.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';

process.chdir(dirname(import.meta.dirname));
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const usable = Object.entries(optionalDependencies).filter(([name]) =>
  name.endsWith(`${process.platform}-${process.arch}`),
);
// Each range is written with its oldest version first.
const oldest = [...Object.entries(dependencies), ...usable].map(
  ([name, range]) => `${name}@${/\d+\.\d+\.\d+/.exec(range)[0]}`,
);
execSync(`npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund ${oldest.join(' ')}`, {
  stdio: 'inherit',
});
console.log(oldest.join('\n'));
