import type { MutationReport } from '../protocol/mutation-report.js';
import { annotation } from './github.js';
import { type MutationLook, mutationSummary, shownOf, VERDICTS } from './mutation-pretty.js';

/** Workflow commands that make GitHub Actions annotate each mutant that no test noticed. */
export function formatMutationGithub(report: MutationReport, look: MutationLook): string {
  const lines = shownOf(report, { ...look, verbose: false }).map(({ file, location, status, before, after, notes }) => {
    const place = { file, ...location.start, title: `Mutant ${VERDICTS[status]}` };
    return annotation('warning', place, [`- ${before}`, `+ ${after}`, ...notes], look.root);
  });
  return `${[...lines, ...mutationSummary(report)].join('\n')}\n`;
}
