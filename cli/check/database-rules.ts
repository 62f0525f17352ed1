// Prepares statements on a database, and judges which of its complaints are the statement's fault.
import { DataAccessError } from '../../database/errors';
import type { Column } from '../../database/query';
import { keyword, tokensOf } from '../../database/sql/tokens';
import type { Database } from '../analysis/database';
import { clausesOf } from '../analysis/sql-outline';
import type { ParsedBody } from '../analysis/statement-body';
import { type Variant, variantsOf } from '../analysis/variants';
import { checkColumns } from './column-rules';
import type { FieldRules } from './field-rules';
import type { Findings } from './findings';
import { isScalar, sampleOf } from '../../mapper/sql/signature';
import { type Complaint, complaintOf, placesOf, suggestionFor } from './sql-mistake';
import type { CheckedStatement } from './subject';

interface Refusal extends Complaint {
  readonly variant: Variant;
  /** Why it may not be the statement's fault. */
  readonly excuse: string | undefined;
}

interface Trial {
  readonly database: Database;
  readonly variants: readonly Variant[];
  readonly accepted: readonly (readonly [Variant, readonly Column[]])[];
  readonly refusals: readonly Refusal[];
}

const MAX_SQL = 400;
const CREATES = /\bcreate\s+(?:\w+\s+)*?(?:table|view)\s+(?:if\s+not\s+exists\s+)?[`"]?(\w+)/gi;
/** PostgreSQL's complaints about parameters that have no type. */
const UNTYPED =
  /is not unique|could not determine|does not exist: .*\b(unknown|text)\b|inconsistent types|is of type .* type text/;

/** A selective update or insert of no column at all is no SQL, and no mistake in the statement. */
function writesNothing({ bound }: Variant): boolean {
  const tokens = tokensOf(bound.sql, bound.syntax);
  const clauses = clausesOf(tokens);
  if (keyword(tokens[0]) === 'update') return !clauses.get('set')?.length;
  const hasValues = tokens.some((token) => /^(values?|select|set)$/.test(token.keyword));
  return keyword(tokens[0]) === 'insert' && (!hasValues || /\bvalues\s*\(\s*\)|\bupdate\s*$/i.test(bound.sql));
}

/** PostgreSQL picks operators and functions by the types of the values. Null stands for a value of no known type. */
function valuesFor({ signature }: CheckedStatement, body: ParsedBody, { bound }: Variant): unknown[] {
  return bound.mappings.map((mapping) => {
    const reference =
      mapping?.typeHandler === undefined
        ? body.references.find((each) => mapping && each.mapping === mapping)
        : undefined;
    const declared = reference && signature?.declared(reference)?.type;
    const type = declared && reference.use === 'list' && 'element' in declared ? declared.element : declared;
    return type && isScalar(type) && type.kind !== 'enum' ? sampleOf(type) : null;
  });
}

/** The database has no table that is even named like one that is missing. */
async function lacksItsTables({ database, refusals: [first] }: Trial): Promise<boolean> {
  return first?.kind === 'table' && (await suggestionFor(first, '', database)) === '';
}

export class DatabaseRules {
  /** How many SQL texts were prepared. */
  prepared = 0;
  readonly #databases: readonly Database[];
  readonly #findings: Findings;
  readonly #fields: FieldRules;
  readonly #created: ReadonlySet<string>;

  /** `subjects` are all that will be checked. */
  constructor(
    databases: readonly Database[],
    subjects: readonly CheckedStatement[],
    fields: FieldRules,
    findings: Findings,
  ) {
    this.#fields = fields;
    this.#databases = databases;
    this.#findings = findings;
    const texts = subjects.flatMap(({ statement }) =>
      statement.body.written.map((node) => (node.kind === 'text' ? node.text : '')),
    );
    this.#created = new Set([...texts.join(' ').matchAll(CREATES)].map(([, name]) => name!.toLowerCase()));
  }

  /** With `mayBeElsewhere`, the statement may be meant for a database that is not among those in hand. */
  async check(subject: CheckedStatement, mayBeElsewhere: boolean): Promise<void> {
    const { statement } = subject;
    const findings = this.#findings.about(subject);
    // A provider has no body, nor have most statements of a table mapper.
    for (const body of statement.bodies.filter(({ written }) => written.length > 0)) {
      const trial = await this.#bestTrial(subject, body);
      if (mayBeElsewhere && (await lacksItsTables(trial))) {
        findings.add(
          'unchecked',
          body.origin,
          `${subject.name} seems to be for another database, so it was not prepared.`,
        );
        return;
      }
      await this.#report(subject, body, trial);
      if (body === statement.body && !body.isCall) {
        await this.#fields.check(subject, trial.accepted, trial.database, findings);
      }
      // A `${}` before the WHERE may add columns.
      const isSure = ({ guesses }: Variant): boolean => guesses.every(({ trust }) => trust !== 'none');
      if (body !== statement.body || body.isCall || !trial.variants.every(isSure)) continue;
      const hasFaults = trial.refusals.some(({ excuse }) => excuse === undefined);
      const lists = new Map(trial.accepted.map(([, columns]) => [columns.map(({ label }) => label).join(), columns]));
      lists.delete('');
      if (!hasFaults) {
        checkColumns(subject, [...lists.values()], trial.database.source.dialect.timeZone, findings);
      }
    }
  }

  /** Any caller can switch to another data source, so a statement is judged on the one that has its tables. */
  async #bestTrial(subject: CheckedStatement, body: ParsedBody): Promise<Trial> {
    const all = variantsOf(body, { declared: (reference) => subject.signature?.declared(reference) });
    const variants = all.every(writesNothing) ? all : all.filter((variant) => !writesNothing(variant));
    const trials: Trial[] = [];
    for (const database of this.#databases) {
      const trial = await this.#try(subject, body, variants, database);
      if (trial.refusals.length === 0) return trial;
      trials.push(trial);
    }
    return trials.find(({ refusals }) => refusals.every(({ kind }) => kind !== 'table')) ?? trials[0]!;
  }

  async #try(
    subject: CheckedStatement,
    body: ParsedBody,
    variants: readonly Variant[],
    database: Database,
  ): Promise<Trial> {
    const accepted: [Variant, readonly Column[]][] = [];
    const refusals: Refusal[] = [];
    for (const variant of variants) {
      const values = valuesFor(subject, body, variant);
      const outcome = await database.prepare(body, variant.bound, values);
      this.prepared++;
      if (outcome instanceof DataAccessError) {
        const complaint = complaintOf(outcome);
        refusals.push({ ...complaint, variant, excuse: this.#excuse(complaint, variant, body, values) });
      } else accepted.push([variant, outcome]);
    }
    return { database, variants, accepted, refusals };
  }

  #excuse(
    { reason, kind, culprit = '' }: Complaint,
    variant: Variant,
    body: ParsedBody,
    values: unknown[],
  ): string | undefined {
    if (/\bdenied\b/.test(reason)) return 'the database user may not run it';
    if (kind === 'table' && this.#created.has(culprit.toLowerCase())) return `another statement creates ${culprit}`;
    if (variant.fellThrough && kind === 'other') return 'none of its <when> was chosen';
    if (values.includes(null) && UNTYPED.test(reason)) return 'the types of its parameters are not declared';
    const isAboutWrittenName = kind !== 'other' && placesOf(body, culprit).length > 0;
    const guess = variant.guesses.find(({ trust }) => trust === 'none' || (trust === 'names' && !isAboutWrittenName));
    return guess && `only a caller knows the text of ${guess.label}`;
  }

  async #report(
    subject: CheckedStatement,
    body: ParsedBody,
    { database, variants, accepted, refusals }: Trial,
  ): Promise<void> {
    const { name } = subject;
    const findings = this.#findings.about(subject);
    const faults = refusals.filter(({ excuse }) => excuse === undefined);
    if (faults.length === 0 && accepted.length === 0 && refusals[0]) {
      findings.add('unchecked', body.origin, `${name} could not be prepared, because ${refusals[0].excuse}.`);
    }
    // One slip in the syntax spoils many variants. The shortest shows it best.
    const [syntax] = faults
      .filter(({ kind }) => kind === 'other')
      .sort((a, b) => a.variant.bound.sql.length - b.variant.bound.sql.length);
    for (const fault of faults.filter((each) => each.kind !== 'other' || each === syntax)) {
      const { reason, kind, culprit, variant } = fault;
      const places = culprit === undefined ? [] : placesOf(body, culprit);
      const place =
        (kind !== 'other' || (places.length === 1 && variants.length === 1) ? places[0] : undefined) ?? body.origin;
      const sql = variant.bound.sql.replace(/\s+/g, ' ');
      const shown = kind === 'other' ? `\n  SQL: ${sql.length > MAX_SQL ? `${sql.slice(0, MAX_SQL)}…` : sql}` : '';
      const when = kind === 'other' && accepted.length > 0 ? ' with some of its branches' : '';
      const hint = await suggestionFor(fault, variant.bound.sql, database);
      findings.add(
        'bad-sql',
        place,
        `${name} is refused${when}: ${reason.replace(/\.$/, '')}.${hint}${shown}`,
        kind === 'other' ? '' : culprit,
      );
    }
  }
}
