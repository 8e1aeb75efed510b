// build.js fills these in.

/** The text of each example, by name. */
declare const EXAMPLES: Readonly<Record<string, string>>;
/** What a program can import, by path. */
declare const PARTS: Readonly<Record<string, string>>;
