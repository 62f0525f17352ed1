// Decides a rule's level for one finding: by the comments around it, else by the configuration.
import {
  ConfigurationError,
  groupBy,
  type Origin,
  type Problem,
  RULE_COMMENT_MARK,
  type RuleComment,
  splitList,
} from '../../support';
import type { BoundMapper } from '../binding/bind-mappers';
import type { Compilation, Sources } from '../compilation';
import type { XmlRuleComment } from '../definitions';
import { type Levels, parseLevels, type Rule, type RuleLevel } from './rules';

/** A statement by its full id, and the method that calls it. Either may be lacking. */
export interface Caller {
  readonly id?: string | undefined;
  readonly mapper?: Pick<BoundMapper, 'declaration'> | undefined;
  readonly method?: { readonly name: string } | undefined;
}

/** Reads `missing-id: off, bad-sql: warn; a reason`. */
export function levelsIn({ text }: RuleComment): Levels {
  const items = splitList(text.split(';')[0]).map((item) => /^([^\s:]+)\s*:\s*(\S+)$/.exec(item));
  if (items.length > 0 && items.every((item) => item !== null)) {
    return parseLevels(items.map(([, rule, level]) => [rule!, level]));
  }
  const example = `${RULE_COMMENT_MARK} missing-id: off, bad-sql: warn; a reason`;
  throw new ConfigurationError(`This comment must name rules and their levels, as in "${example}".`);
}

export class RuleLevels {
  /** Comments that cannot be understood. */
  readonly problems: Problem[] = [];
  readonly #compilation: Compilation;
  readonly #configured: Levels;
  readonly #parsed = new Map<RuleComment, Levels>();
  readonly #byFile: ReadonlyMap<string, readonly XmlRuleComment[]>;

  constructor({ xml, mappers }: Sources, compilation: Compilation, configured: Levels) {
    const inXml = xml.flatMap(({ ruleComments }) => ruleComments ?? []);
    const inClasses = [...mappers.values()].flatMap(({ ruleComments }) => ruleComments ?? []);
    this.#compilation = compilation;
    this.#configured = configured;
    this.#byFile = groupBy(inXml, ({ origin }) => origin.file);
    for (const comment of [...inXml, ...inClasses]) {
      try {
        this.#parsed.set(comment, levelsIn(comment));
      } catch (error) {
        if (!(error instanceof ConfigurationError)) throw error;
        this.problems.push({ ...comment.origin, message: error.message });
      }
    }
  }

  /** What the comments on a statement, its method, its file and its class say. Undefined where there are none. */
  of({ id, mapper, method }: Caller): Levels | undefined {
    if (this.#parsed.size === 0) return undefined;
    const origin = id === undefined ? id : this.#compilation.context.catalog.statements.find(id)?.definition.origin;
    const inXml = (origin && this.#byFile.get(origin.file)) ?? [];
    const inClass = mapper?.declaration.ruleComments ?? [];
    return this.#merged([
      ...inClass.filter((comment) => comment.method === undefined),
      ...inXml.filter(isOnFile),
      ...inClass.filter((comment) => method && comment.method === method.name),
      ...inXml.filter(({ statement }) => statement === origin),
    ]);
  }

  /** `own` are the levels of the statement that has the finding. Undefined leaves the rule at its default. */
  at(rule: Rule, { file, line = 0 }: Origin, own: Levels | undefined): RuleLevel | undefined {
    const comments = this.#byFile.get(file) ?? [];
    const around = comments.filter(({ lines }) => lines && lines.first <= line && line <= lines.last);
    const onFile = this.#merged(comments.filter(isOnFile));
    return this.#merged(around)?.[rule] ?? own?.[rule] ?? onFile?.[rule] ?? this.#configured[rule];
  }

  /** The last one wins. */
  #merged(comments: readonly RuleComment[]): Levels | undefined {
    if (comments.length === 0) return undefined;
    return Object.assign({}, ...comments.map((comment) => this.#parsed.get(comment))) as Levels;
  }
}

function isOnFile({ statement, lines }: XmlRuleComment): boolean {
  return !statement && !lines;
}
