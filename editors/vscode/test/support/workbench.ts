// What a user does in VS Code's window. Each step waits for what it needs.

/** Does something until it has had its effect. A key or a click is lost if the window is still busy with the last. */
async function insist(action, effect) {
  for (let attempt = 1; ; attempt++) {
    await action();
    try {
      return await effect.waitFor({ timeout: 5000 });
    } catch (error) {
      if (attempt === 18) throw error;
    }
  }
}

export class Workbench {
  constructor(readonly page) {}

  /** A row of the Testing view. `state` is such as `Passed` or `Failed`. */
  row(label, state = '') {
    return this.page.locator(`.test-explorer .monaco-list-row[aria-label^=${JSON.stringify(`${label} (${state}`)}]`);
  }

  rows() {
    return this.page
      .locator('.test-explorer .monaco-list-row')
      .evaluateAll((rows) =>
        rows.sort((a, b) => a.dataset.index - b.dataset.index).map((row) => row.ariaLabel.replace(/, in .*/, '')),
      );
  }

  async showTests() {
    const tab = this.page.getByRole('tab', { name: /^Testing/ });
    const view = this.page.locator('.test-explorer');
    await tab.waitFor();
    await insist(async () => (await view.isVisible()) || tab.click(), view);
  }

  async expand(...labels) {
    for (const label of labels) {
      const row = this.row(label);
      await row.and(this.page.locator('[aria-expanded]')).waitFor();
      const expanded = row.and(this.page.locator('[aria-expanded=true]'));
      await insist(async () => (await expanded.isVisible()) || row.locator('.monaco-tl-twistie').click(), expanded);
    }
  }

  /** Clicks a button of a row, such as `Run Test`. */
  async click(label, name) {
    const button = this.row(label).getByRole('button', { name, exact: true });
    await insist(() => this.row(label).hover({ position: { x: 100, y: 10 } }), button);
    await button.click();
  }

  private async pick(typed, shown) {
    const { page } = this;
    const input = page.locator('.quick-input-box input');
    const choice = page.locator('.quick-input-list .monaco-list-row', { hasText: shown }).first();
    await insist(async () => {
      await insist(() => page.keyboard.press('F1'), input);
      await input.fill(typed);
    }, choice);
    await choice.click();
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async open(name, line = 1) {
    await this.pick(`${name}:${line}`, name);
    await this.activeTab(name).waitFor();
    await this.page.locator('.statusbar', { hasText: `Ln ${line},` }).waitFor();
  }

  activeTab(name) {
    return this.page.locator(`.tab.active[data-resource-name="${name}"]`);
  }

  /** Types into the debug console, and gives the row of the answer. */
  async evaluate(expression) {
    const { page } = this;
    await this.command('Debug Console: Focus on Debug Console View');
    await page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
    await page.keyboard.insertText(expression);
    await page.keyboard.press('Enter');
    return page.locator('.repl .evaluation-result').last().innerText();
  }
}
