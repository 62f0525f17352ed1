// Far above real use. They turn a runaway input into a quick, clear error.

export const MAX_FILE_MEGABYTES = 16;
/** Of elements; in a statement, those of included fragments count too. */
export const MAX_DEPTH = 100;
/** Of one statement, once its includes and their properties are expanded. */
export const MAX_STATEMENT_NODES = 50_000;
export const MAX_STATEMENT_CHARACTERS = 4_000_000;
/** Reported for the structure of one file, or for one statement. */
export const MAX_PROBLEMS = 1000;
