import { describe, ExpressionError, isIterable, isPlainObject, kindOf, toMap } from '../expression/values';
import type { BodyCompiler, Renderer } from './body-compiler';
import { compileText } from './compile-text';
import type { ParsedExpression, ParsedText } from './parsed-node';
import type { ForEachNode } from './sql-node';

interface Items {
  readonly values: readonly unknown[];
  /** Of a map. */
  readonly keys?: readonly unknown[];
}

function itemsOf(collection: unknown, nullable: boolean): Items {
  if (Array.isArray(collection)) return { values: collection };
  if (collection === null) {
    if (nullable) return { values: [] };
    throw new ExpressionError('It is null. Pass an empty array, test for null first, or set nullable="true".');
  }
  if (isIterable(collection) && kindOf(collection) !== 'map') return { values: [...collection] };
  if (isIterable(collection) || isPlainObject(collection)) {
    const map = toMap(collection);
    return { values: [...map.values()], keys: [...map.keys()] };
  }
  throw new ExpressionError(
    `It is ${describe(collection)}, but <foreach> needs an array, a set, a map or an object literal.`,
  );
}

export function compileForEach(
  node: ForEachNode<ParsedText, ParsedExpression>,
  body: Renderer,
  compiler: BodyCompiler,
): Renderer {
  const nullable = node.nullable ?? compiler.context.settings.nullableOnForEach;
  const readItems = compiler.expression(node.collection, (collection) => itemsOf(collection, nullable));
  const open = compileText(node.open, compiler);
  const separator = compileText(node.separator, compiler);
  const close = compileText(node.close, compiler);
  const itemSlot = compiler.slotOf(node.item);
  const indexSlot = compiler.slotOf(node.index);

  return (call, out) => {
    const { values, keys } = readItems(call);
    if (values.length === 0) return;
    const { locals } = call;
    const outerItem = itemSlot === undefined ? undefined : locals[itemSlot];
    const outerIndex = indexSlot === undefined ? undefined : locals[indexSlot];
    open(call, out);
    let isFirst = true;
    for (let index = 0; index < values.length; index++) {
      if (itemSlot !== undefined) locals[itemSlot] = values[index] ?? null;
      if (indexSlot !== undefined) locals[indexSlot] = keys ? (keys[index] ?? null) : index;
      const beforeItem = out.mark();
      if (!isFirst) separator(call, out);
      const { length } = out.sql;
      body(call, out);
      // An item that gives no SQL gets no separator.
      if (out.sql.length === length) out.reset(beforeItem);
      else isFirst = false;
    }
    if (indexSlot !== undefined) locals[indexSlot] = outerIndex;
    if (itemSlot !== undefined) locals[itemSlot] = outerItem;
    close(call, out);
  };
}
