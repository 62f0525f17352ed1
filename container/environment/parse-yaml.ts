import type * as Yaml from 'yaml';
import { ConfigurationError } from '../../support';
import { flatten, type Property } from './property-source';

const QUOTE_IT = 'Put a value in quotes when it starts with a sign such as @, %, *, & or !, or holds ": ".';

// The parser's own messages quote the text, which may be a password.
const PROBLEMS: Partial<Record<Yaml.ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'A backslash in double quotes starts an escape. Double it, or use single quotes.',
  BAD_INDENT: 'The indentation is wrong, or a bracket is not closed.',
  BLOCK_AS_IMPLICIT_KEY: `The indentation is wrong here or on the next line. Or: ${QUOTE_IT}`,
  DUPLICATE_KEY: 'This key is given twice. Merge the two.',
  MISSING_CHAR: 'A quote, a comma, a colon or the space after a colon is missing.',
  MULTILINE_IMPLICIT_KEY: 'A colon, or the space after it, is missing.',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs.',
};

/** The documents of a YAML or JSON file. Every value stays the text that was written, so 0123 is not 123. */
export function parseYaml(text: string, file: string): Property[][] {
  const yaml = require('yaml') as typeof Yaml;
  const lineCounter = new yaml.LineCounter();
  const placeAt = (offset = 0) => `${file}:${lineCounter.linePos(offset).line}`;
  const invalid = (offset: number | undefined, problem = QUOTE_IT) =>
    new ConfigurationError(`${placeAt(offset)}  This line cannot be read. ${problem}`);

  function check(document: Yaml.Document): void {
    const [problem] = [...document.errors, ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
    if (problem) throw invalid(problem.pos[0], PROBLEMS[problem.code]);
    yaml.visit(document, {
      Alias(_, alias) {
        if (!alias.resolve(document)) throw invalid(alias.range?.[0]);
      },
      Scalar(_, scalar) {
        // `password: &x1` is an anchor on nothing, which would read as an empty password.
        if (scalar.anchor && scalar.source === '') throw invalid(scalar.range?.[0]);
      },
    });
  }

  function dataOf(document: Yaml.Document): object {
    let data: unknown;
    try {
      data = document.toJS({ mapAsMap: true, maxAliasCount: 1000 }) ?? {};
    } catch {
      throw invalid(document.range?.[0], 'Its aliases expand too far, or << merges something that is not a map.');
    }
    if (typeof data === 'object' && data !== null && !Array.isArray(data)) return data;
    throw invalid(document.contents?.range?.[0], 'Expected keys with values, as in "name: value".');
  }

  /** A value that came through an alias has no node of its own, and takes the place of the nearest that has. */
  function originOf(document: Yaml.Document, keys: readonly unknown[]): string {
    const node = document.getIn(keys, true);
    return yaml.isNode(node) ? placeAt(node.range?.[0]) : originOf(document, keys.slice(0, -1));
  }

  const options = { schema: 'failsafe', customTags: ['null' as const], merge: true, prettyErrors: false, lineCounter };
  return yaml.parseAllDocuments(text, options).map((document) => {
    check(document);
    return flatten(dataOf(document), (keys) => originOf(document, keys));
  });
}
