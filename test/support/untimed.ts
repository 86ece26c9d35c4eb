/** Output with its times made alike. */
export const untimed = (text) => text.replace(/[\d.]+ [mµn]?s\b/g, 'TIME');
