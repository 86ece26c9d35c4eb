/** What the server tells a frame of a Vitest project. */
export interface VitestSetup {
  /** The code of an expression for each value that a page could not decode, by its encoded form. */
  decoded: Record<string, string>;
  /** What a global set-up has provided, in that form. */
  provided: string | undefined;
  /** `import.meta.env`. */
  env: Record<string, unknown>;
  /** Present in browser mode. */
  client?: ClientSetup | undefined;
}

export interface ClientSetup {
  /** The addresses of `vitest/browser`, and of the modules that add the locators and the matchers to it. */
  context: string;
  extensions: string[];
  /** The names of the commands that tests may call. */
  commands: string[];
  platform: string;
  version: string;
  /** `server.config.browser`. */
  config: object;
}
