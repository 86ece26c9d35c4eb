// One project whose files are replaced for each test, and one runner whose worker stays. That saves starting
// processes, and it makes every test one of a worker that must forget what the disk held before.
import { readdirSync, rmSync } from 'node:fs';
import { afterAll } from 'everycheck/test';
import { createRunner } from '../../../dist/runner/node.js';
import { Project } from '../../support/project.js';

export class WarmProject extends Project {
  #runner;

  constructor(options = {}, links = []) {
    super({}, { links });
    this.kept = ['everycheck', '.cache', ...links];
    this.options = { jobs: 1, ...options };
    afterAll(async () => (await this.#runner)?.close());
  }

  /** Leaves only these files. */
  replace(files) {
    const remove = (name) => rmSync(this.path(name), { recursive: true });
    for (const name of readdirSync(this.root)) if (name !== 'node_modules') remove(name);
    for (const name of readdirSync(this.path('node_modules')))
      if (!this.kept.includes(name)) remove(`node_modules/${name}`);
    return this.write({ 'package.json': { type: 'module' }, ...files });
  }

  async report(paths) {
    this.#runner ??= createRunner({ root: this.root, ...this.options });
    const notes = [];
    const onEvent = (event) => event.type === 'note' && notes.push(event.text);
    const report = await (await this.#runner).run({ paths, onEvent });
    return {
      ...report,
      notes,
      statuses: Object.fromEntries(report.tests.map(({ name, status }) => [name, status])),
      messages: (name) => report.tests.find((test) => test.name === name).failures.map(({ message }) => message),
      problems: report.tests.flatMap(({ name, failures }) =>
        failures.map(({ message, source, line }) => `${name}:${line} ${source ?? ''} ${message}`),
      ),
    };
  }
}
