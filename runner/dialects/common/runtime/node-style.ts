// Where no compiler is loaded, Mocha and `node --test` leave imports to Node, which adds no extension and no index file.
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import { codedError } from '../../../hosts/node/modules/target.js';

/** A relative path that does not end as a file's name does. */
const MAY_LACK_ENDING = /^\.\.?(\/|$)(?!.*\.([cm]?[jt]s|json)$)/;

const isJavaScriptModule = (file: string): boolean =>
  file.endsWith('.mjs') || (file.endsWith('.js') && packageTypeOf(dirname(file)) === 'module');

function refuseIncomplete(specifier: string, importer: string): undefined {
  if (!MAY_LACK_ENDING.test(specifier) || isInNodeModules(importer) || !isJavaScriptModule(importer)) return;
  if (isFile(fileURLToPath(new URL(specifier, pathToFileURL(importer))))) return;
  const message = `Cannot find module '${specifier}' imported from ${importer}. Node needs the file's whole name.`;
  throw codedError('ERR_MODULE_NOT_FOUND', message);
}

export const NODE_STYLE: LoadingStyle = {
  redirect: (specifier, importer, kind) =>
    kind === 'import' ? unpatched(() => refuseIncomplete(specifier, importer)) : undefined,
};
