// The parent is a library, so only the clients may use the streams, arguments, directory and signals of the process.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseSync, Visitor } from 'oxc-parser';

process.chdir(dirname(import.meta.dirname));
const FORBIDDEN = /^(console\.\w+|process\.(stdin|stdout|stderr|argv|chdir|exit|exitCode|on|once))$/;
/** Each of these is the entry of a process of its own. */
const isEntry = (file) => /-main\.ts$/.test(file);

const files = readdirSync('runner/parent', { recursive: true }).filter(
  (name) => name.endsWith('.ts') && !isEntry(name),
);
for (const file of files.map((name) => join('runner/parent', name))) {
  const text = readFileSync(file, 'utf8');
  const complain = ({ object, property, start }) => {
    const name = `${object.name}.${property.name}`;
    if (!FORBIDDEN.test(name)) return;
    console.error(`${file}:${text.slice(0, start).split('\n').length}: the parent may not use ${name}`);
    process.exitCode = 1;
  };
  new Visitor({ MemberExpression: complain }).visit(parseSync(file, text).program);
}
