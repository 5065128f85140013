// Parses XML into elements that know their positions in the file.
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { InputError, type Locator } from 'rubato-eda';

export interface Element {
  readonly tag: string;
  readonly at: number;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  readonly text: string;
}

/** Far beyond any real net, and within the stack. */
const DEEPEST_NESTING = 100;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** Only XML's own entities are expanded, so no declaration can make a file grow. */
function unescapeText(text: string): string {
  const character = (code: number, whole: string): string =>
    code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  return text.replace(
    /&(#?\w+);/g,
    (whole, name: string) => ENTITIES.get(name) ?? character(Number(name.replace('#', '0')), whole),
  );
}

export function parseXml(locator: Locator): Element[] {
  const { text, name: file } = locator.source;
  const start = text.length - text.trimStart().length;
  const flaw = XMLValidator.validate(text.slice(start));
  if (flaw !== true)
    throw new InputError({
      code: 'pnml.syntax',
      message: flaw.err.msg.slice(0, 200),
      file,
      line: flaw.err.line + locator.origin(start).line - 1,
      column: flaw.err.col,
    });
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    parseTagValue: false,
    processEntities: false,
    captureMetaData: true,
    maxNestedTags: DEEPEST_NESTING,
  });
  const position = XMLParser.getMetaDataSymbol().valueOf();
  type Node = Record<string, Node[]> & { ':@'?: Record<string, string>; '#text'?: string } & Record<
      symbol,
      { startIndex?: number } | undefined
    >;
  const convert = (node: Node): Element[] => {
    const tag = Object.keys(node).find((key) => key !== ':@');
    if (!tag || tag === '#text' || tag.startsWith('?')) return [];
    const attributes = new Map(
      Object.entries(node[':@'] ?? {}).map(([key, value]) => [key, unescapeText(String(value))]),
    );
    return [
      {
        tag,
        at: node[position]?.startIndex ?? 0,
        attributes,
        children: node[tag].flatMap(convert),
        text: unescapeText(node[tag].map((child) => child['#text'] ?? '').join('')),
      },
    ];
  };
  try {
    return parser.parse(text).flatMap(convert);
  } catch (error) {
    throw locator.error(0, 'pnml.syntax', error instanceof Error ? error.message.slice(0, 200) : 'this is not XML');
  }
}
