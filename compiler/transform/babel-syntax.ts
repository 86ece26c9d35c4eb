// Babel reads only the syntax that it has a preset or plugin for. Where we stand in for it, we must not read more.
import { SourceError } from './source-error.js';
import { walk } from './syntax.js';
import { parseUnit, type Unit } from './unit.js';

export type OptionalSyntax = 'modules' | 'types' | 'jsx' | 'decorators' | 'declared fields';

const REMEDIES: Record<OptionalSyntax, string> = {
  modules: '@babel/preset-env, without `modules: false`',
  types: '@babel/preset-typescript',
  jsx: '@babel/preset-react',
  decorators: '@babel/plugin-proposal-decorators',
  'declared fields': 'the option allowDeclareFields of @babel/preset-typescript',
};

const complaintOf = (syntax: OptionalSyntax): string =>
  `Babel is not set to compile this; it needs ${REMEDIES[syntax]}`;

function refuseTypes(unit: Unit): void {
  try {
    parseUnit(unit.text, unit.placeOf(unit.program).file, { language: 'js' });
  } catch (error) {
    throw error instanceof SourceError ? new SourceError(complaintOf('types'), error.place) : error;
  }
}

/** Throws at the first use of one of these kinds of syntax. */
export function refuseSyntax(unit: Unit, lacking: OptionalSyntax[]): void {
  const isTypeScript = unit.language.startsWith('ts');
  if (isTypeScript && lacking.includes('types')) refuseTypes(unit);
  const moduleSyntax =
    lacking.includes('modules') && unit.program.body.find(({ type }) => /^(Import|Export)/.test(type));
  if (moduleSyntax) throw new SourceError(complaintOf('modules'), unit.placeOf(moduleSyntax));
  const [decorator] = lacking.includes('decorators') ? unit.decorators : [];
  if (decorator) throw new SourceError(complaintOf('decorators'), unit.placeOf(decorator));
  const mayDeclare = isTypeScript && lacking.includes('declared fields') && /\bdeclare\s/.test(unit.text);
  if (!mayDeclare && !(unit.hasJsx && lacking.includes('jsx'))) return;
  walk(unit.program, true, (node) => {
    const isDeclared = node.type === 'PropertyDefinition' && node.declare;
    const syntax = isDeclared ? 'declared fields' : node.type.startsWith('JSX') ? 'jsx' : undefined;
    if (syntax && lacking.includes(syntax)) throw new SourceError(complaintOf(syntax), unit.placeOf(node));
    // What is declared as a whole is only a type.
    return 'declare' in node && node.declare ? undefined : true;
  });
}
