import type { ParameterMapping } from '../definitions';
import { propertyReader, readIndex } from '../expression/properties';
import { ExpressionError, kindOf, toText, unwrap } from '../expression/values';
import type { BodyCompiler, Reader, Renderer } from './body-compiler';
import type { CallValues } from './call-values';
import { itemsIn } from './declared-values';
import { parseParameter } from './parse-parameter';
import type { ComputedParameter, Parameter, ParameterPart, PathStep } from './parsed-node';
import { bindingError } from './problems';
import type { SqlOutput } from './sql-output';

type Step = (target: unknown, call: CallValues) => unknown;

/** The key in `a[key]` is meant literally. Only where that finds nothing is it tried as a number or a bound name. */
function indexStep(key: string, compiler: BodyCompiler): Step {
  const number = /^\d+$/.test(key) ? Number(key) : undefined;
  const slot = compiler.slotOf(key);
  return (target, call) => {
    if (target === null) throw new ExpressionError(`It takes the element [${key}] of null.`);
    const other = slot === undefined ? number : call.locals[slot];
    const kind = kindOf(target);
    if (kind !== 'map' && kind !== 'object') return readIndex(target, other ?? key);
    return readIndex(target, key) ?? (other === undefined ? null : readIndex(target, other));
  };
}

function compilePath(steps: readonly PathStep[], compiler: BodyCompiler): Step {
  const [step, ...rest] = steps;
  if (!step) return unwrap;
  const read = step.kind === 'index' ? indexStep(step.key, compiler) : propertyReader(step.key, false);
  const readRest = compilePath(rest, compiler);
  if (step.kind === 'index') return (target, call) => readRest(read(target, call), call);
  return (target, call) => (target === null ? null : readRest(read(target, call), call));
}

/** Reads the value of a `#{}`. */
export function compileValue({ mapping, name, steps }: Parameter, compiler: BodyCompiler): Reader {
  if (mapping.mode === 'OUT') return () => null;
  const readName = compiler.nameReader(name);
  const readPath = compilePath(steps, compiler);
  const slot = compiler.slotOf(name);
  const { statementId, declared } = compiler.context;

  // A lone scalar answers to any path. An object that a type handler takes whole answers to any name.
  const isWhole = ({ shape, locals }: CallValues): boolean =>
    (shape === 'scalar' || (shape === 'handled' && steps.length === 0)) &&
    name !== '_databaseId' &&
    (slot === undefined || locals[slot] === undefined);

  const readGiven: Reader = (call) => (isWhole(call) ? unwrap(call.value) : readPath(readName(call), call));
  const read = declared?.binding(mapping, readGiven) ?? readGiven;
  return (call) => {
    try {
      return read(call);
    } catch (error) {
      throw bindingError(statementId, mapping.origin, `#{${mapping.property}}`, error);
    }
  };
}

function writeInList(value: unknown, mapping: ParameterMapping, out: SqlOutput): void {
  const elements = itemsIn(value);
  if (elements.length === 0) {
    // `in ()` is not SQL, and PostgreSQL cannot type an empty subquery. `in (null)` is neither true nor false,
    // whatever stands before it, so a test of that gives the answer.
    out.write(/\bnot$/i.test(out.lastText) ? 'in (null) is not false' : 'in (null) is true');
    return;
  }
  out.write('in (');
  for (const [index, element] of elements.entries()) {
    if (index > 0) out.write(', ');
    out.bind(unwrap(element), mapping);
  }
  out.write(')');
}

function compileFixed(parameter: Parameter, inList: boolean, compiler: BodyCompiler): Renderer {
  const read = compileValue(parameter, compiler);
  const { mapping } = parameter;
  if (inList) return (call, out) => writeInList(read(call), mapping, out);
  return (call, out) => out.bind(read(call), mapping);
}

function compileComputed(computed: ComputedParameter, inList: boolean, compiler: BodyCompiler): Renderer {
  const { origin, pieces } = computed;
  const readers = pieces.map((piece) =>
    typeof piece === 'string' ? () => piece : compiler.expression(piece, (value) => toText(value ?? '')),
  );
  const label = `#{${pieces.map((piece) => (typeof piece === 'string' ? piece : piece.label)).join('')}}`;
  return (call, out) => {
    try {
      const content = readers.map((read) => read(call)).join('');
      const parameter = parseParameter(content, origin);
      compiler.context.declared?.learnText([{ kind: 'parameter', parameter, inList }], computed);
      compileFixed(parameter, inList, compiler)(call, out);
    } catch (error) {
      throw bindingError(compiler.context.statementId, origin, label, error);
    }
  };
}

export function compileParameter({ parameter, inList }: ParameterPart, compiler: BodyCompiler): Renderer {
  return parameter.kind === 'fixed'
    ? compileFixed(parameter, inList, compiler)
    : compileComputed(parameter, inList, compiler);
}
