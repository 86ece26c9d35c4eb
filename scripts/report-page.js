// The script and style of the HTML report, which run in a browser and so are built apart from all else.
import { build } from 'esbuild';

const FOLDER = 'runner/reporters/html/page';

async function bundle(name) {
  const options = { bundle: true, minify: true, write: false, absWorkingDir: process.cwd() };
  return (await build({ entryPoints: [`${FOLDER}/${name}`], ...options })).outputFiles[0].text;
}

/** The code of a module that exports both as text. */
export async function bundleReportPage() {
  const [script, style] = await Promise.all([bundle('main.ts'), bundle('style.css')]);
  return `module.exports = ${JSON.stringify({ script, style })};\n`;
}
