// What an application's code gives to the engine, as far as reading it tells.
import type * as t from '@babel/types';
import type { ClassSource } from '../../declarations/read-mapper';
import { callsIn, type CallUse, classesOf } from '../../declarations/static-decorators';
import type { LexicalScope } from '../../declarations/syntax/lexical-scope';
import { forEachChild, keyOf, nameOf } from '../../declarations/syntax/nodes';
import { openModule, readSource } from '../../declarations/syntax/open-module';
import { isStaticObject, staticValue } from '../../declarations/syntax/static-value';
import { simpleName } from '../../support';
import type { Need } from '../analysis/code-needs';

/** The names that a module uses, with the node around each. A class's own name and mapper decorators are no use. */
function usesIn(module: LexicalScope, wanted: (name: string) => boolean): t.Node[] {
  const found: t.Node[] = [];
  const visit = (node: t.Node, parent: t.Node): void => {
    if (node.type === 'Decorator' && parent.type === 'ClassProperty') return;
    const isDeclaration = parent.type === 'ClassDeclaration' && parent.id === node;
    const name = node.type === 'TemplateElement' ? node.value.raw : nameOf(node);
    if (name !== undefined && !isDeclaration && wanted(name)) found.push(parent);
    forEachChild(node, (child) => visit(child, node));
  };
  visit(module.node, module.node);
  return found;
}

export class SourceCode {
  readonly #texts: ReadonlyMap<string, string>;

  constructor(files: readonly string[]) {
    this.#texts = new Map(files.map((file) => [file, readSource(file)]));
  }

  /** The top-level classes of the files that have one of these words. */
  classes(...words: string[]): ClassSource[] {
    return this.#modulesWith(...words).flatMap(classesOf);
  }

  calls(...names: string[]): CallUse[] {
    return this.#modulesWith(...names).flatMap((module) => callsIn(module, names));
  }

  /** Whether the code has this name, or a string that is or ends in it. */
  uses(name: string): boolean {
    return this.#modulesWith(name).some((module) => usesIn(module, (used) => simpleName(used) === name).length > 0);
  }

  /** Whether a string in the code is this statement's id, in full or short, as in `session.selectList(id)`. */
  callsStatement(id: string): boolean {
    const short = simpleName(id);
    const ending = new RegExp(`['"\`.]${short.replace(/\W/g, '\\$&')}['"\`]`);
    return [...this.#texts.values()].some((text) => text.includes(short) && ending.test(text));
  }

  /** The code is taken to register what it names. Only where it lists a class's statics is more known. */
  supplies(need: Need): boolean {
    if (need.kind !== 'static') return this.uses(simpleName(need.name));
    return this.#modulesWith(need.name).some((module) =>
      usesIn(module, (used) => used === need.name).some((node) => {
        const members = node.type === 'ObjectProperty' && keyOf(node) === need.name && staticValue(node.value, module);
        return !isStaticObject(members) || Object.hasOwn(members, need.member);
      }),
    );
  }

  #modulesWith(...words: string[]): LexicalScope[] {
    const mentioning = [...this.#texts].filter(([, text]) => words.some((word) => text.includes(word)));
    return mentioning.map(([file]) => openModule(file));
  }
}
