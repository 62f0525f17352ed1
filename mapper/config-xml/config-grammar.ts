import { type ElementRule, type Grammar, PROPERTY } from '../xml/grammar';
import type { XmlElement } from '../xml/read-xml';

const WITH_PROPERTIES: ElementRule = { required: ['type'], children: ['property'] };
const NAME_AND_VALUE: ElementRule = { required: ['name'], present: ['value'] };

/** These would change results, so they are refused rather than passed over. */
const JAVA_ONLY: ElementRule = {
  ...WITH_PROPERTIES,
  check: ({ name }) => `<${name}> is not supported. Remove it; a plugin can change how results are made.`,
};

function countOf({ attributes }: XmlElement, ...names: string[]): number {
  return names.filter((name) => attributes[name]).length;
}

export const CONFIG_GRAMMAR: Grammar = {
  elements: {
    configuration: {
      single: [
        'properties',
        'settings',
        'typeAliases',
        'typeHandlers',
        'objectFactory',
        'objectWrapperFactory',
        'reflectorFactory',
        'plugins',
        'environments',
        'databaseIdProvider',
        'mappers',
      ],
    },
    properties: {
      optional: ['resource', 'url'],
      children: ['property'],
      check: (element) =>
        countOf(element, 'resource', 'url') > 1 ? '<properties> takes resource or url, not both.' : undefined,
    },
    property: PROPERTY,
    settings: { children: ['setting'] },
    setting: NAME_AND_VALUE,
    typeAliases: { children: ['typeAlias', 'package'] },
    typeAlias: { required: ['type'], optional: ['alias'] },
    typeHandlers: { children: ['typeHandler', 'package'] },
    typeHandler: { required: ['handler'], optional: ['javaType', 'jdbcType'] },
    package: { required: ['name'] },
    objectFactory: JAVA_ONLY,
    objectWrapperFactory: JAVA_ONLY,
    reflectorFactory: JAVA_ONLY,
    plugins: { children: ['plugin'] },
    plugin: { required: ['interceptor'], children: ['property'] },
    environments: { required: ['default'], children: ['environment'] },
    environment: { required: ['id'], single: ['transactionManager', 'dataSource'] },
    transactionManager: WITH_PROPERTIES,
    dataSource: WITH_PROPERTIES,
    databaseIdProvider: WITH_PROPERTIES,
    mappers: { children: ['mapper', 'package'] },
    mapper: {
      optional: ['resource', 'url', 'class'],
      check: (element) =>
        countOf(element, 'resource', 'url', 'class') === 1
          ? undefined
          : '<mapper> takes one of resource, url and class.',
    },
  },
  values: {
    url: (url) => (/^(file:|\$\{)/.test(url) ? undefined : 'Only file: URLs are read.'),
  },
};
