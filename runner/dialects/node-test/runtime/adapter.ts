import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import { refuseLoaderHooks } from '../../common/runtime/loader-hooks.js';
import { NODE_STYLE } from '../../common/runtime/node-style.js';
import { optionsOf } from './filters.js';
import { createNodeTest } from './interface.js';

const OWN_STYLE: LoadingStyle = {};
/** Node reads no tsconfig.json, and only takes the types out. */
const STRIPPING_STYLE: LoadingStyle = {
  ...NODE_STYLE,
  ignoresTsconfigPaths: true,
  compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: true },
};

export function nodeTestAdapter(options: RunOptions): RuntimeAdapter {
  const modules = { 'node:test': createNodeTest };
  if (options.dialect?.name !== 'node-test') return { modules };
  const { loadsPlainly, stripsTypes } = optionsOf({ options });
  const style = !loadsPlainly ? OWN_STYLE : stripsTypes ? STRIPPING_STYLE : NODE_STYLE;
  return {
    modules,
    style,
    styleFor: ({ assignment }) => (assignment.dialect === 'none' ? OWN_STYLE : style),
    beginFile: ({ assignment }) => assignment.dialect === 'none' || refuseLoaderHooks(),
  };
}
