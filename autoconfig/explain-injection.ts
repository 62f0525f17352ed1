import type { InjectionExplainer } from '../container/beans/bean-entry';
import { fileOf } from '../container/decorators/component';
import { findTypeOnlyImport } from '../declarations/type-only-imports';

/** Why a field or a parameter names no class at run time, if its source tells. It continues a sentence about that place. */
export const explainInjection: InjectionExplainer = ({ owner, member, index, needsToken }) => {
  const loaded = fileOf(owner);
  const found = loaded && findTypeOnlyImport(loaded, { className: owner.name, member, index });
  if (!found) return undefined;
  const { name, text, file, line } = found;
  const token = needsToken
    ? ` Then write @Autowired(${name}) on it, since this build has no decorator metadata: tsx and esbuild never emit it, ` +
      'and other compilers need "emitDecoratorMetadata".'
    : '';
  const problem =
    `has the type ${name}, which ${file}:${line} imports as a type only: ${text}. ` +
    `Such an import leaves no class to inject at run time. Remove the word "type" from it.${token}`;
  return { name, problem };
};
