import type { PageFile, PageTest } from '../page-data.js';
import { countText, element } from './elements.js';

/** A test, with the file that it is in. */
export interface Entry {
  file: PageFile;
  test: PageTest;
}

const KINDS: Record<string, (test: PageTest) => boolean> = {
  all: () => true,
  failed: ({ status }) => status === 'failed',
  passed: ({ status }) => status === 'passed',
  skipped: ({ status }) => status === 'skipped',
  flaky: ({ flaky }) => !!flaky,
  warned: ({ sites }) => !!sites?.some(({ label }) => label === 'warning'),
};

function searchedText({ file, test }: Entry): string {
  const titles = test.sites?.flatMap(({ shown }) => shown.map(({ title }) => title)) ?? [];
  return [file.project, file.file, test.name, ...titles].join('\n').toLowerCase();
}

/** The search box and the choice of status. `onChange` gets the entries that pass, and whether any filter is set. */
export function createFilter(
  entries: Entry[],
  onChange: (matches: Entry[], isFiltered: boolean) => void,
): { form: HTMLElement; searchFor(text: string): void } {
  let texts: string[] | undefined;
  const box = element('input', '');
  Object.assign(box, { type: 'search', placeholder: 'Filter by name, file or message', ariaLabel: 'Filter tests' });
  const choices = Object.entries(KINDS).flatMap(([kind, isOfKind]) => {
    const count = entries.filter(({ test }) => isOfKind(test)).length;
    const radio = Object.assign(element('input', ''), { type: 'radio', name: 'kind', value: kind });
    radio.checked = kind === 'all';
    const label = element('label', kind, radio, kind, element('b', '', countText(count)));
    return count > 0 ? { radio, label, isOfKind } : [];
  });
  const labels = choices.map(({ label }) => label);
  const group = Object.assign(element('div', 'kinds', labels), { role: 'radiogroup', ariaLabel: 'Status' });
  const found = Object.assign(element('span', 'note'), { role: 'status' });
  const form = element('search', '', element('div', 'box', box, element('kbd', '', '/')), group, found);

  function apply(): void {
    texts ??= entries.map(searchedText);
    const words = box.value.toLowerCase().match(/\S+/g) ?? [];
    const chosen = choices.find(({ radio }) => radio.checked);
    const matches = entries.filter(
      ({ test }, index) => chosen?.isOfKind(test) && words.every((word) => texts?.[index]?.includes(word)),
    );
    const isFiltered = words.length > 0 || chosen !== choices[0];
    found.textContent = isFiltered ? `${countText(matches.length)} of ${countText(entries.length)}` : '';
    onChange(matches, isFiltered);
  }

  function searchFor(text: string): void {
    box.value = text;
    choices[0]?.radio.click();
    box.focus();
    apply();
  }

  form.addEventListener('input', apply);
  document.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey) return;
    if (event.key === 'Escape') searchFor('');
    if (event.key !== '/' || event.target === box) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
  return { form, searchFor };
}
