import { folderOf } from '../../mapper/config-xml/class-finder';
import { childElements, readXml, type XmlElement } from '../../mapper/xml/read-xml';
import { decodeText, type Problem, problemAt, type Resource, simpleName } from '../../support';

/** What a bundle needs of a mybatis-config.xml. */
interface ConfigXml {
  /** The file without its comments and `<environments>`. An application uses neither, and they often hold passwords. */
  readonly text: string;
  /** The names and globs of the mapper XML that it may load. */
  readonly resources: readonly string[];
  /** The simple names of the classes that it names. */
  readonly classes: readonly string[];
  readonly warnings: readonly Problem[];
}

const SECRET_NAME = /pass|pwd|secret|token|credential|key$/i;
const SECRET_IN_URL = /\/\/[^/@]*:[^/@]+@|(password|pwd)=[^&;]/i;
const UNUSED = /<!--[^]*?-->|<environments\b[^>]*\/>|<environments\b[^]*?<\/environments\s*>/g;

function descendants(element: XmlElement): XmlElement[] {
  return element.children.flatMap((child) => (child.kind === 'element' ? [child, ...descendants(child)] : []));
}

function refuseSecrets(root: XmlElement): void {
  for (const { name, attributes, origin } of descendants(root)) {
    const literal = (attributes.value ?? '').replace(/\$\{[^}:]*\}/g, '');
    if (name === 'property' && literal && (SECRET_NAME.test(attributes.name ?? '') || SECRET_IN_URL.test(literal))) {
      throw problemAt(
        origin,
        `The property ${attributes.name} looks like a secret, and a manifest holds none. ` +
          'Write ${name} here, and set it under mybatis.configuration-properties.',
      );
    }
  }
}

function unembedded(root: XmlElement): Problem[] {
  return descendants(root).flatMap(({ name, attributes, origin }) => {
    const file = attributes.url ?? (name === 'properties' ? attributes.resource : undefined);
    if (file !== undefined) return [{ ...origin, message: `${file} is not embedded. Deploy it with the bundle.` }];
    const message = 'A bundle has no folders, so this <package> finds no classes. Use mybatis.* keys or @MapperScan.';
    return name === 'package' ? [{ ...origin, message }] : [];
  });
}

export function readConfigXml({ bytes, file }: Resource): ConfigXml {
  const encoding = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/.exec(String(bytes.subarray(0, 200)))?.[1];
  // Line ends stay, so that messages still name the right lines. The text is stored as UTF-8, whatever it declares.
  const text = decodeText(bytes, file, encoding)
    .replace(/^(\s*)<\?xml\s[^>]*>/, '$1')
    .replace(UNUSED, (unused) => unused.replace(/[^\n]/g, ''));
  const root = readXml(text, { file });
  refuseSecrets(root);
  const mappers = childElements(root, 'mappers').flatMap((section) => childElements(section, 'mapper', 'package'));
  const resources = mappers.flatMap(({ attributes: { resource, class: type, name } }) => [
    ...(resource ? [resource] : []),
    ...(type ? [`${folderOf(type)}.xml`] : []),
    ...(name ? [`${folderOf(name)}/**/*.xml`] : []),
  ]);
  const classes = descendants(root).flatMap(({ name, attributes }) => {
    const type = attributes.interceptor ?? attributes.handler ?? attributes.class;
    return type ?? (name === 'typeAlias' ? attributes.type : undefined) ?? [];
  });
  return { text, resources, classes: classes.map(simpleName), warnings: unembedded(root) };
}
