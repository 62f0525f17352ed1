// What compiles and checks statements. It is the largest part of the package, so it is loaded on first use.
export { findWarnings } from './checks/find-warnings';
export { RuleLevels } from './checks/rule-levels';
export { Compilation } from './compilation';
export { findProblems, inOrder } from './validation';
