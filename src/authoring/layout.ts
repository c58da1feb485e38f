/** Where Phylax's tools keep a project's assertions, from its root. */
export const ASSERTIONS_DIR = "assertions/src";
