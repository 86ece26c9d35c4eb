// A program that parses its input, and prints an offset at which it is nested too deeply. It may crash instead.
// The native parser can overflow its stack on such input, which is why nesting.ts runs this in a process of its own.
import { text } from 'node:stream/consumers';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { type Node, type ParserOptions, parseSync, visitorKeys } from 'oxc-parser';
import { DEEPEST_NESTING, LINKS_TO_A_LEVEL } from './nesting.js';

function findExcess(program: Node): number | undefined {
  const waiting: [node: Node, links: number][] = [[program, 0]];
  for (const [node, links] of waiting) {
    if (links > DEEPEST_NESTING * LINKS_TO_A_LEVEL) return node.start;
    for (const key of visitorKeys[node.type] ?? []) {
      const weight = /^(left|object|callee)$/.test(key) ? 1 : LINKS_TO_A_LEVEL / (key === 'alternate' ? 2 : 1);
      for (const child of [Reflect.get(node, key)].flat()) if (child) waiting.push([child, links + weight]);
    }
  }
  return undefined;
}

if (isMainThread) {
  // The compiler may run in a thread, with 4 MB of stack. What parses in less here cannot crash there.
  const job = { input: await text(process.stdin), language: process.argv[2] };
  new Worker(new URL(import.meta.url), { workerData: job, resourceLimits: { stackSizeMb: 3.5 } });
} else {
  // Many projects keep JSX in .js files.
  const lang: ParserOptions['lang'] = workerData.language.replace(/^js$/, 'jsx');
  const { program } = parseSync('input', workerData.input, { lang, sourceType: 'unambiguous' });
  process.stdout.write(String(findExcess(program) ?? ''));
}
