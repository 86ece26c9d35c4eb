/** Whether a file is a test or a test's helper, by its path from the root. */
export function isNamedAsTestCode(name: string): boolean {
  return !name.startsWith('../') && /(^|\/)(test|tests|__tests__)\/|\.(test|spec)\.\w+$/.test(name);
}
