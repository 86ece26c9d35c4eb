/** Whether this is a run of continuous integration, by the variable that such services set. */
export function isCi(): boolean {
  const { CI } = process.env;
  return !!CI && CI !== 'false' && CI !== '0';
}
