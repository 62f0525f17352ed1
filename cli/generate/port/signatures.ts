// Joins a Java method with what its statement shows.
import { comparisonOf } from '../../../mapper/expression/compared-values';
import { COLLECTION_NAMES } from '../../../mapper/sql/call-values';
import { splitMarks } from '../../../mapper/sql/split-marks';
import type { StatementDefinition } from '../../../mapper/definitions';
import { itemsOf, textOf } from '../../java/constants';
import { type MapperParameter, STATEMENT_ANNOTATION } from '../../java/interfaces';
import type { JavaType } from '../../java/java-names';
import { propertiesOf } from '../../java/properties';
import type { Declaration } from '../../java/syntax';
import type { Inference } from '../infer-mappers';
import type { Model } from '../model';
import type { PortContext } from './context';
import type { Signature } from './method-source';
import type { PortedMethod } from './select-methods';
import { formOf, innermostOf } from './type-forms';
import type { FieldFacts } from './type-source';

/** What the XML alone tells. */
export interface XmlFacts extends Pick<Inference, 'byId' | 'models'> {
  /** Faulty statements too. */
  readonly definitions: ReadonlyMap<string, StatementDefinition>;
}

type Path = readonly string[];

/** The SQL of a method's decorators. */
function sqlOf({ decorators }: PortedMethod): string {
  const statements = decorators.filter(({ name }) => STATEMENT_ANNOTATION.test(name));
  return statements.flatMap(({ args }) => itemsOf(args[0]).map(textOf)).join(' ');
}

/** The fields on a path. It starts at a parameter or at a field of one, and its other steps are items of lists. */
function fieldsAlong(path: Path, { parameters }: PortedMethod, { names }: PortContext): Declaration[] {
  const [root = ''] = path;
  const named = parameters.filter(({ name }) => name === root);
  const steps = path.slice(named.length > 0 || COLLECTION_NAMES.includes(root) ? 1 : 0);
  return (named.length > 0 ? named : parameters).flatMap((parameter) => {
    let { type } = parameter;
    return steps.flatMap((step) => {
      const property = propertiesOf(innermostOf(type, names), names).find(({ name }) => name === step);
      type = property?.type ?? type;
      return property?.declaration ?? [];
    });
  });
}

function examplesOf(method: PortedMethod, xml: XmlFacts, { names }: PortContext): Map<MapperParameter, Model> {
  const inferred = xml.byId.get(method.statementId ?? '')?.method.parameters ?? [];
  const entries = method.parameters.flatMap((parameter) => {
    if (!propertiesOf(parameter.type, names).some(({ name }) => name === 'oredCriteria')) return [];
    const named = xml.models.find(({ fullName }) => fullName === parameter.type.source?.fullName);
    const model = [named, ...inferred.map(({ slot }) => slot.model)].find((each) => each?.example);
    return model ? [[parameter, model] as const] : [];
  });
  return new Map(entries);
}

/** Records what a select fills, and gives the classes of its rows if they are not just the declared one. */
function readRows(method: PortedMethod, xml: XmlFacts, { names }: PortContext, { fillings }: FieldFacts): JavaType[] {
  const handler = method.parameters.find(({ type }) => formOf(type, names).kind === 'resultHandler');
  const declared = innermostOf(handler?.type ?? method.returns, names);
  const [slot] = xml.byId.get(method.statementId ?? '')?.method.rows ?? [];
  fillings.addRows(declared, slot);
  const [own] = fillings.subtypesOf(declared, [slot?.model]);
  const cases = fillings.subtypesOf(declared, [...(slot?.model?.cases ?? [])]).map(([type]) => type);
  return own || cases.length > 0 ? [own?.[0] ?? declared, ...cases] : [];
}

/** XML says so itself. Under a decorator, MyBatis reads an `Object` from the first column, and fills any other class. */
function givesObjects(
  { statementId, decorators, returns }: PortedMethod,
  xml: XmlFacts,
  context: PortContext,
): boolean {
  if (statementId !== undefined) {
    const [slot] = xml.byId.get(statementId)?.method.rows ?? [];
    return slot !== undefined && (slot.model !== undefined || slot.isRecord);
  }
  const isMapped = decorators.some(({ name }) => /^(Results|ResultMap|ConstructorArgs)$/.test(name));
  return isMapped || innermostOf(returns, context.names).name !== 'Object';
}

function selectsNullableColumn({ statementId = '' }: PortedMethod, xml: XmlFacts): boolean {
  const lists = xml.byId.get(statementId)?.survey.texts.map((text) => text.selectList().items) ?? [];
  return lists.some((items) => items.length === 1 && items[0]!.column?.definition?.isNullable);
}

/** `facts` gains what the statement shows of fields. */
export function signatureOf(method: PortedMethod, xml: XmlFacts, context: PortContext, facts: FieldFacts): Signature {
  const { statementId = '', decorators, declaration, owner } = method;
  const sql = sqlOf(method);
  const references = xml.byId.get(statementId)?.survey.bodies.flatMap((body) => body.references) ?? [];
  const inSql = splitMarks(sql, '$').marks.map(({ content }) => content.trim());
  for (const text of inSql) {
    context.remark('text', declaration.origin, `\${${text}} in ${owner.name}.${declaration.name}`);
  }
  const examples = examplesOf(method, xml, context);
  const marked = [...sql.matchAll(/[#$]\{([^}]*)|test=(["'])(.*?)\2/g)].map(([, mark, , test]) => mark ?? test);
  const words = marked.join(' ').match(/[\w.]+/g) ?? [];
  const all = [...references.map(({ path }) => path), ...words.map((word) => word.split('.'))];
  const paths = all.filter((path) => !path.includes('oredCriteria'));
  for (const field of paths.flatMap((path) => fieldsAlong(path, method, context))) facts.used.add(field);
  const takesPage = method.parameters.slice(0, -1).some(({ type }) => formOf(type, context.names).kind === 'page');

  const inXml = references.filter(({ use, isLocal }) => use === 'text' && !isLocal).map(({ path }) => path);
  const texts = [...inXml, ...inSql.map((text) => text.split('.'))];
  for (const field of texts.flatMap((path) => fieldsAlong(path, method, context))) facts.texts.add(field);
  const tested = [
    ...references.flatMap(({ path, expression, parent }) =>
      path.length === 1 && comparisonOf(expression, parent)?.values.includes(null) ? path : [],
    ),
    ...(sql.match(/(?<![\w.])\w+(?=\s*[!=]=\s*null)/g) ?? []),
  ];
  const isSelect =
    xml.definitions.get(statementId)?.kind === 'select' || decorators.some(({ name }) => name === 'Select');
  const isObject = givesObjects(method, xml, context);
  return {
    ...method,
    isSelect,
    texts: new Set(texts.flatMap((path) => (path.length === 1 ? path : []))),
    tested: new Set(tested),
    rows: isSelect ? readRows(method, xml, context, facts) : [],
    givesObjects: isObject,
    hasNulls: isSelect && !isObject && selectsNullableColumn(method, xml),
    examples,
    countsPage: takesPage && paths.some(([root = '']) => /^(param|arg)\d+$/.test(root)),
  };
}
