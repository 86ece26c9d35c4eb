// What some tests need, and a system or a version of Node does not have. Everywhere else such a test runs, or fails.
const isWindows = process.platform === 'win32';
const isWine = isWindows && 'WINECONFIGDIR' in process.env;

const LACKED_BY = {
  'symbolic links': isWine && 'Wine',
  git: isWine && 'Wine',
  'outgoing TCP': isWine && 'Wine',
  'stack as deep as on Linux': isWindows && 'Windows',
  signals: isWindows && 'Windows',
  'POSIX shell': isWindows && 'Windows',
  // mock-fs 5.5 patches an internal class, and throws as it loads where that is gone.
  'working mock-fs': Number.parseInt(process.versions.node, 10) >= 26 && 'Node 26',
};

/** Why a test cannot run here, or false if it can: `test('…', { skip: lacks('git') }, …)`. */
export function lacks(...features: (keyof typeof LACKED_BY)[]) {
  const unknown = features.find((feature) => !(feature in LACKED_BY));
  if (unknown) throw new Error(`${unknown} is none of ${Object.keys(LACKED_BY).join(', ')}`);
  const lacked = features.find((feature) => LACKED_BY[feature]);
  return lacked ? `${LACKED_BY[lacked]} has no ${lacked}` : false;
}
