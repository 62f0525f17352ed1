// Typed views of attributes that the grammar has already checked. One that is empty counts as absent.
import { substituteVariables, type Variables } from '../sql/variables';
import { childElements, type XmlElement } from './read-xml';

function pick<Name extends string, T>({ attributes }: XmlElement, names: Name[], convert: (value: string) => T) {
  const picked: Partial<Record<Name, T>> = {};
  for (const name of names) {
    const value = attributes[name]?.trim();
    if (value) picked[name] = convert(value);
  }
  return picked;
}

export function strings<Name extends string>(element: XmlElement, ...names: Name[]): Partial<Record<Name, string>> {
  return pick(element, names, String);
}

export function numbers<Name extends string>(element: XmlElement, ...names: Name[]): Partial<Record<Name, number>> {
  return pick(element, names, Number);
}

export function booleans<Name extends string>(element: XmlElement, ...names: Name[]): Partial<Record<Name, boolean>> {
  return pick(element, names, (value) => value.toLowerCase() === 'true');
}

/** The text of an attribute as it stands, or nothing. */
export function attribute(element: XmlElement, name: string): string {
  return element.attributes[name] ?? '';
}

/** The names and values of an element's `<property>` children. One with neither says nothing. */
export function propertiesOf(element: XmlElement): Record<string, string> {
  const properties = childElements(element, 'property').filter((property) => attribute(property, 'name').trim());
  return Object.fromEntries(properties.map((property) => [attribute(property, 'name'), attribute(property, 'value')]));
}

/** Fills in the variables of every attribute, except in and below the `skipped` elements. */
export function applyVariables(element: XmlElement, variables: Variables, skipped: readonly string[] = []): void {
  const { attributes, children } = element;
  for (const name in attributes) attributes[name] = substituteVariables(attributes[name] ?? '', variables);
  for (const child of children) {
    if (child.kind === 'element' && !skipped.includes(child.name)) applyVariables(child, variables, skipped);
  }
}
