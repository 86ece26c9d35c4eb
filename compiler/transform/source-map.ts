/** A source map with one source. */
export function sourceMapOf(mappings: string, source: string, text: string) {
  return { version: 3 as const, sources: [source], sourcesContent: [text], names: [] as string[], mappings };
}

export function inlineMapComment(map: object): string {
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}
