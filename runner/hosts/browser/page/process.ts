/** What the runner's own code gets for `process` in a page. Tests do not see it, but for `env` as `import.meta.env`. */
export const process: { env: Record<string, unknown> } = { env: {} };
