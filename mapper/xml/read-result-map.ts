import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../definitions';
import { attribute, booleans, strings } from './attributes';
import { childElements, type XmlElement } from './read-xml';

/** The `javaType` of a collection names the container, unless its author used it in place of `ofType`. */
const CONTAINER = /^(java\.util\.\w+|(array|linked)?list|(hash)?set|collection)$/i;

function innerType(element: XmlElement): string | undefined {
  const { ofType, javaType } = strings(element, 'ofType', 'javaType');
  return ofType ?? (element.name === 'collection' && CONTAINER.test(javaType ?? '') ? undefined : javaType);
}

function readMapping(element: XmlElement): MappingDefinition {
  const { property, name, select, resultMap } = strings(element, 'property', 'name', 'select', 'resultMap');
  const hasInnerMap = (element.name === 'association' || element.name === 'collection') && !select && !resultMap;
  return {
    origin: element.origin,
    element: element.name as MappingDefinition['element'],
    property: property ?? name,
    select,
    resultMap: hasInnerMap ? readResultMap(element, innerType(element)) : resultMap,
    fetchType: strings(element, 'fetchType').fetchType as MappingDefinition['fetchType'],
    ...strings(element, 'column', 'javaType', 'jdbcType', 'ofType', 'typeHandler'),
    ...strings(element, 'columnPrefix', 'notNullColumn', 'resultSet', 'foreignColumn'),
    ...booleans(element, 'autoMapping'),
  };
}

function readDiscriminator(element: XmlElement): DiscriminatorDefinition {
  return {
    origin: element.origin,
    column: attribute(element, 'column').trim(),
    ...strings(element, 'javaType', 'jdbcType', 'typeHandler'),
    cases: childElements(element, 'case').map((child) => {
      const { resultMap, resultType } = strings(child, 'resultMap', 'resultType');
      return { value: attribute(child, 'value'), resultMap: resultMap ?? readResultMap(child, resultType) };
    }),
  };
}

/** Reads a `<resultMap>`, or the map inside an `<association>`, a `<collection>` or a `<case>`. */
export function readResultMap(element: XmlElement, type: string | undefined): ResultMapDefinition {
  const constructorArguments = childElements(element, 'constructor').flatMap((child) =>
    childElements(child, 'idArg', 'arg'),
  );
  const properties = childElements(element, 'id', 'result', 'association', 'collection');
  return {
    origin: element.origin,
    type,
    ...strings(element, 'extends'),
    ...booleans(element, 'autoMapping'),
    mappings: [...constructorArguments, ...properties].map(readMapping),
    discriminator: childElements(element, 'discriminator').map(readDiscriminator)[0],
  };
}
