/** The function that instrumented code calls with a mutant's number, to learn whether that one is on. 0 is no mutant's. */
export const SWITCH = '__ec_mutant';
