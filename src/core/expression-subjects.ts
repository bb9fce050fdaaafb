// Apart from expression.ts, so that a lane's thread does not load a parser for a list of names.

/** The names that an expression is given. */
export const SUBJECT_NAMES = ['body', 'status', 'headers', 'request', 'vars'];
