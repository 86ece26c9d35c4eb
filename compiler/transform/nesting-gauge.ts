// A program that parses its input, and prints an offset at which it is nested too deeply. It may crash instead.
import { text } from 'node:stream/consumers';
import { type Node, type ParserOptions, parseSync, visitorKeys } from 'oxc-parser';
import { DEEPEST_NESTING, LINKS_TO_A_LEVEL } from './nesting.js';

function findExcess(program: Node): number | undefined {
  const waiting: [node: Node, links: number][] = [[program, 0]];
  for (const [node, links] of waiting) {
    if (links > DEEPEST_NESTING * LINKS_TO_A_LEVEL) return node.start;
    for (const key of visitorKeys[node.type] ?? []) {
      const weight = /^(left|object|callee)$/.test(key) ? 1 : LINKS_TO_A_LEVEL;
      for (const child of [Reflect.get(node, key)].flat()) if (child) waiting.push([child, links + weight]);
    }
  }
  return undefined;
}

// Many projects keep JSX in .js files.
const lang = process.argv[2]?.replace(/^js$/, 'jsx') as ParserOptions['lang'];
const { program } = parseSync('input', await text(process.stdin), { lang, sourceType: 'unambiguous' });
process.stdout.write(String(findExcess(program) ?? ''));
