export const USAGE_STATUS = 2

/** A wrong command line. The command's usage is printed after its message. */
export class UsageError extends Error {}
