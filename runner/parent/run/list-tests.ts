// Loads test files, and names their tests without running them.

import type { TestResult } from '../../protocol/events.js';
import { fileId, titlesOf } from '../../protocol/test-id.js';
import type { RunPlan } from '../plan/build-plan.js';
import type { ProjectRunner } from './runner.js';

interface Place {
  line: number | undefined;
  column: number | undefined;
}

export interface ListedTest extends Place {
  id: string;
  file: string;
  name: string;
  /** Present on a test in groups, outermost first. Groups of one name have the place of the first. */
  groups?: ({ title: string } & Place)[];
  /** Present in a workspace. */
  project?: string;
  /** Present on the entry for a file that could not be loaded, whose tests are therefore not all known. */
  error?: string;
}

function listedOf(result: TestResult, groupPlaces: Map<string, Place>): ListedTest {
  const { file, project, id = fileId({ file, project }), name, line, column, failures } = result;
  const groups = titlesOf(id)
    .slice(0, -1)
    .map((title, index) => {
      const place = groupPlaces.get(id.split('::', index + 2).join('::'));
      return { title, line: place?.line, column: place?.column };
    });
  const test = {
    id,
    file,
    name,
    line,
    column,
    ...(groups.length > 0 && { groups }),
    ...(project !== undefined && { project }),
  };
  const [failure] = failures;
  return failure ? { ...test, line: line ?? failure.line ?? undefined, error: failure.message } : test;
}

/** The plan must have been made with the flag `list`. */
export async function listTests(runner: ProjectRunner, plan: RunPlan): Promise<ListedTest[]> {
  const groupPlaces = new Map<string, Place>();
  const { report } = await runner.run(plan, {
    onMessage(_, message) {
      for (const [id, line, column] of (message.type === 'plan' && message.groups) || [])
        if (!groupPlaces.has(id)) groupPlaces.set(id, { line, column });
    },
  });
  return report.tests.map((result) => listedOf(result, groupPlaces));
}
