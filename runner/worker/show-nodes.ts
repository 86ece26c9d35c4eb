import util from 'node:util';
import { showWith } from '../../src/failure/show.js';

const { inspect } = util;
const LONGEST_MARKUP = 300;

interface DomNode {
  nodeType?: unknown;
  nodeName?: unknown;
  outerHTML?: unknown;
  data?: unknown;
  childNodes?: ArrayLike<DomNode>;
}

function markupOf(node: DomNode): string {
  if (typeof node.outerHTML === 'string') return node.outerHTML;
  if (typeof node.data === 'string') return `${node.nodeName} ${JSON.stringify(node.data)}`;
  return [node.nodeName, ...Array.from(node.childNodes ?? [], markupOf)].join(' ');
}

/** An object that returns itself is shown in the usual way. */
function customize(this: DomNode): unknown {
  // Asking whether it has the name calls no getter of a value that is not a node.
  if (!('nodeType' in this && 'ownerDocument' in this && 'cloneNode' in this)) return this;
  const markup = markupOf(this).replace(/\s*\n\s*/g, ' ');
  return markup.length > LONGEST_MARKUP ? `${markup.slice(0, LONGEST_MARKUP)}…` : markup;
}

/** Has failures show a node of any DOM as short HTML, wherever in a value it is. */
export function showNodesAsMarkup(): void {
  showWith((value, options) => {
    const isLent = Reflect.defineProperty(Object.prototype, inspect.custom, { value: customize, configurable: true });
    try {
      return inspect(value, options);
    } finally {
      if (isLent) Reflect.deleteProperty(Object.prototype, inspect.custom);
    }
  });
}
