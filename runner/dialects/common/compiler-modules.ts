/** Modules that teach Node to compile. Our compiler does their work. */
export const COMPILER =
  /^(\w+:)?(\.\/)?(node_modules\/)?(ts-node(-maintained)?|tsx|esm|tsm|jiti|sucrase|tsconfig-paths|source-map-support|esbuild-(register|runner)|@esbuild-kit\/[\w-]+|@(babel|swc|swc-node|oxc-node)\/register|babel-(core\/)?register)(\/|$)/;
