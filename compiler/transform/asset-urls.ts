// Vite gives `new URL('./a.png', import.meta.url)` a meaning of its own, which the runner supplies.
import { fixedName } from './syntax.js';
import type { Unit } from './unit.js';
import { CONTEXT } from './unwrap-module.js';

/** Has each such call take its arguments from `import.meta.assetUrl`. */
export function askForAssetUrls({ importMetas, edits, text }: Unit): void {
  for (const { parent: base } of importMetas) {
    const call = base?.parent;
    if (base?.type !== 'MemberExpression' || fixedName(base.property, base.computed) !== 'url') continue;
    if (call?.type !== 'NewExpression' || fixedName(call.callee) !== 'URL') continue;
    const [path, second] = call.arguments;
    if (!path || second !== base || !/Literal$/.test(path.type)) continue;
    if (text.slice(call.start, path.start).includes('@vite-ignore')) continue;
    edits.appendLeft(path.start, `...${CONTEXT}.meta().assetUrl(`);
    edits.appendLeft(base.end, ')');
  }
}
