import { didYouMean, type Problem } from '../../support';
import { MAX_PROBLEMS, type XmlElement } from './read-xml';

/** What an element may have. */
export interface ElementRule {
  /** Attributes that must be there, and not blank. */
  readonly required?: readonly string[];
  /** Attributes that must be there, but may be blank. */
  readonly present?: readonly string[];
  readonly optional?: readonly string[];
  readonly children?: readonly string[];
  /** Children that it may have only once. */
  readonly single?: readonly string[];
  readonly text?: boolean;
  /** Gives what else is wrong with it. */
  readonly check?: (element: XmlElement) => string | undefined;
}

/** Takes the place of a DTD, except that children may come in any order. */
export interface Grammar {
  readonly elements: Readonly<Record<string, ElementRule>>;
  /** By the attribute's name: gives what is wrong with a value. */
  readonly values: Readonly<Record<string, (value: string) => string | undefined>>;
}

/** Many files have an empty `<property name="" value=""/>` where a template left it. */
export const PROPERTY: ElementRule = {
  present: ['name', 'value'],
  check: ({ attributes: { name, value } }) =>
    name?.trim() === '' && value?.trim() ? '<property> has a value, so it needs a name.' : undefined,
};

export function oneOf(...allowed: string[]): (value: string) => string | undefined {
  return (value) => (allowed.includes(value) ? undefined : `It must be one of ${allowed.join(', ')}.`);
}

function advice(name: string, known: readonly string[]): string {
  return didYouMean(name, known) || (known.length > 0 ? ` It takes ${known.join(', ')}.` : '');
}

function attributeMistakes({ name, attributes }: XmlElement, rule: ElementRule, grammar: Grammar): string[] {
  const { required = [], present = [], optional = [] } = rule;
  const mistakes: string[] = [];
  for (const attribute in attributes) {
    const value = attributes[attribute];
    if (required.includes(attribute) || optional.includes(attribute) || present.includes(attribute)) {
      const mistake = value ? grammar.values[attribute]?.(value) : undefined;
      if (mistake) mistakes.push(`<${name}> has ${attribute}="${value}". ${mistake}`);
    } else if (!/^(xmlns|xsi)(:|$)/.test(attribute)) {
      mistakes.push(
        `<${name}> has no attribute ${attribute}.${advice(attribute, [...required, ...present, ...optional])}`,
      );
    }
  }
  const lacks = (attribute: string): number => mistakes.push(`<${name}> needs the attribute ${attribute}.`);
  for (const attribute of required) if (!attributes[attribute]?.trim()) lacks(attribute);
  for (const attribute of present) if (attributes[attribute] === undefined) lacks(attribute);
  return mistakes;
}

function checkElement(element: XmlElement, grammar: Grammar, problems: Problem[]): void {
  const rule = grammar.elements[element.name] ?? {};
  const { children = [], single = [] } = rule;
  const mistakes = attributeMistakes(element, rule, grammar);
  const ownMistake = rule.check?.(element);
  if (ownMistake) mistakes.push(ownMistake);
  for (const message of mistakes) problems.push({ ...element.origin, message });
  const seen: string[] = [];
  for (const child of element.children) {
    if (problems.length >= MAX_PROBLEMS) return;
    if (child.kind === 'text') {
      if (rule.text || child.text.trim() === '') continue;
      const blankLines = child.text.slice(0, child.text.search(/\S/)).split('\n').length - 1;
      const line = (child.origin.line ?? 1) + blankLines;
      problems.push({ ...child.origin, line, message: `<${element.name}> cannot have text directly inside it.` });
    } else if (children.includes(child.name) || single.includes(child.name)) {
      if (seen.includes(child.name)) {
        problems.push({ ...child.origin, message: `<${element.name}> can have only one <${child.name}>.` });
      } else if (single.includes(child.name)) seen.push(child.name);
      checkElement(child, grammar, problems);
    } else {
      const hint = advice(child.name, [...children, ...single]);
      problems.push({ ...child.origin, message: `<${element.name}> cannot have <${child.name}> inside it.${hint}` });
    }
  }
}

/** Everything in a document that its grammar does not allow. */
export function checkGrammar(root: XmlElement, rootName: string, grammar: Grammar): Problem[] {
  if (root.name !== rootName) {
    return [{ ...root.origin, message: `The root element is <${root.name}>, but it must be <${rootName}>.` }];
  }
  const problems: Problem[] = [];
  checkElement(root, grammar, problems);
  return problems;
}
