// What would work from the sources, but not in a bundle, is refused while the sources are still there.
import { type ClassSource, readLineage } from '../../declarations/read-mapper';
import { decoratorsOf } from '../../declarations/static-decorators';
import { annotated, keyOf, nameOf } from '../../declarations/syntax/nodes';
import type { StaticMapper } from '../../mapper/discovery/static-mappers';
import { BuilderError, type Problem } from '../../support';
import { classUsesIn } from '../project/decorator-uses';
import type { Project } from '../project/find-project';
import { exportOf } from './exported-classes';
import type { NamedFiles } from './named-files';

function mustBeExported(source: ClassSource, role: string): Problem[] {
  if (exportOf(source)) return [];
  const message = `${source.entity.name} is ${role}, but is not exported, so a manifest cannot refer to it. Export it.`;
  return [{ ...source.entity.scope.originOf(source.node), message }];
}

/** Under `@Transactional` on a class, only the source shows that a method which is not async returns a promise. */
function unmarkedPromises(source: ClassSource): Problem[] {
  const marked = decoratorsOf(source).flatMap(({ name, member }) => (name === 'Transactional' ? [member] : []));
  return source.node.body.body.flatMap((member) => {
    if (member.type !== 'ClassMethod' || member.kind !== 'method' || member.async || member.static) return [];
    const returned = annotated(member.returnType);
    const isPromise = returned?.type === 'TSTypeReference' && nameOf(returned.typeName) === 'Promise';
    const name = keyOf(member);
    if (!isPromise || name === undefined || marked.includes(name)) return [];
    const message = `${source.entity.name}.${name} is not async, so in a bundle it could be given no transaction. Mark it async.`;
    return [{ ...source.entity.scope.originOf(member.key), message }];
  });
}

export function checkBundling(project: Project, named: NamedFiles, mappers: readonly StaticMapper[]): void {
  const elsewhere = project.mapperScans.filter(({ file }) => file !== project.application?.file);
  const transactional = classUsesIn(project.sourceFiles, 'Transactional').flatMap(
    (use) => readLineage(use.source).levels,
  );
  const problems = [
    ...project.problems,
    ...project.unread,
    ...named.unread,
    ...elsewhere.flatMap(({ source }) => mustBeExported(source, 'marked @MapperScan')),
    ...mappers.flatMap(({ source }) => mustBeExported(source, 'a mapper')),
    ...mappers.flatMap((mapper) => (mapper.certain ? mapper.problems : [])),
    ...transactional.flatMap(unmarkedPromises),
  ];
  if (problems.length > 0) throw new BuilderError(problems);
}
