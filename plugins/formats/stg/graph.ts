// Builds the net from the lines under `.graph`.
import { type Locator, suggest } from 'rubato-eda';
import type { Rule, Transition } from 'rubato-eda/model';
import { type Annotation, formatAnnotation, PLAIN, readAnnotation } from './annotation.ts';
import { checkName, type Declarations } from './declarations.ts';
import { mistypedEdge, splitNodeName, unsupportedEdge } from './names.ts';
import type { GraphLine, Span } from './statements.ts';

export interface DraftPlace {
  readonly index: number;
  readonly name: string;
  /** Where the file first names it, unless it is implicit. */
  readonly at?: number;
  marked: boolean;
  capacity?: number;
}

export interface DraftTransition extends Pick<Transition, 'name' | 'signal' | 'edge'> {
  readonly at: number;
  /** By place. */
  readonly rules: Map<number, Rule>;
  readonly post: Set<number>;
  module?: string;
}

const EDGES = 'An edge reads a+, a- or a~, and may have an instance, as in a+/1.';

/** The nodes and arcs of a file, found by the names that it uses for them. */
export class Graph {
  readonly places = new Map<string, DraftPlace>();
  readonly transitions = new Map<string, DraftTransition>();
  private readonly declarations: Declarations;
  private readonly locator: Locator;
  private toldOfIncoming = false;

  constructor(declarations: Declarations, locator: Locator) {
    this.declarations = declarations;
    this.locator = locator;
  }

  /** What a name says about its transition; undefined for the name of a place. */
  private label({
    text,
    at,
  }: Span): (Pick<Transition, 'signal' | 'edge'> & { key: string; label: string }) | undefined {
    const { dummies, signalIndex } = this.declarations;
    const { label, base, edge, suffix } = splitNodeName(text);
    if (dummies.has(label) || dummies.has(text)) return { key: label + suffix, label, signal: -1, edge: '~' };
    const signal = signalIndex.get(base);
    if (signal !== undefined)
      return { key: base + (edge ?? '~') + suffix, label: base + (edge ?? '~'), signal, edge: edge ?? '~' };
    if (!edge) return undefined;
    const hint = `Declare it under .inputs, .outputs or .internal.${signalIndex.size ? ` ${suggest(base, signalIndex.keys())}` : ''}`;
    throw this.locator.error(at, 'stg.undeclared', `the signal "${base}" is not declared`, hint);
  }

  findTransition(name: Span): DraftTransition | undefined {
    return this.transitions.get(name.text) ?? this.transitions.get(this.label(name)?.key ?? '');
  }

  private transition(name: Span): DraftTransition | undefined {
    const known = this.transitions.get(name.text);
    if (known || this.places.has(name.text)) return known;
    const label = this.label(name);
    if (!label) return undefined;
    const { key, signal, edge } = label;
    const transition = this.transitions.get(key) ?? {
      name: name.text,
      signal,
      edge,
      at: name.at,
      rules: new Map(),
      post: new Set(),
    };
    this.transitions.set(key, transition);
    return transition;
  }

  private place(name: string, at?: number): DraftPlace {
    const place = this.places.get(name) ?? { index: this.places.size, name, at, marked: false };
    this.places.set(name, place);
    return place;
  }

  private namedPlace(name: Span): DraftPlace {
    checkName(name, 'node', this.locator);
    const { text, at } = name;
    const { signalIndex } = this.declarations;
    if (signalIndex.has(unsupportedEdge(text) ?? ''))
      throw this.locator.error(at, 'stg.unsupported', `"${text}" is an edge of a kind that is not supported`, EDGES);
    if (!this.places.has(text) && signalIndex.has(mistypedEdge(text) ?? ''))
      this.locator.warn(at, 'stg.doubtful-place', `"${text}" looks like an edge, and is taken for a place`, EDGES);
    return this.place(text, at);
  }

  /** The end of an arc, which petrify follows with the arc's weight, as in `p0(1)`. */
  private withoutWeight({ text, at }: Span): Span {
    const [, name = text, weight = '1'] = /^(.+)\((\d+)\)$/.exec(text) ?? [];
    if (Number(weight) === 1) return { text: name, at };
    throw this.locator.error(at + name.length, 'stg.unsupported', 'an arc moves exactly one token');
  }

  /** A word that was not meant as a node, such as a delay without its `#@`, becomes a place that nothing reads. */
  warnOfUnreadPlaces(): void {
    const read = new Set([...this.transitions.values()].flatMap(({ rules }) => [...rules.keys()]));
    const filled = new Set([...this.transitions.values()].flatMap(({ post }) => [...post]));
    for (const { index, name, at = 0 } of this.places.values()) {
      if (read.has(index) || !filled.has(index)) continue;
      const hint = 'Check its spelling. A delay follows "#@", and a comment "#".';
      this.locator.warn(at, 'stg.doubtful-place', `"${name}" is taken for a place, and no arc leaves it`, hint);
    }
  }

  /** A line `from to...`, or a lone node. */
  addArcs(line: GraphLine): void {
    const { locator } = this;
    const [from, ...targets] = line.nodes;
    const annotation = readAnnotation(line, this.declarations.signalIndex, locator);
    const source = this.transition(from);
    if (targets.length === 0) {
      if (annotation !== PLAIN)
        throw locator.error(from.at, 'stg.bad-arc', 'the annotation has no arc', 'Name both ends of the arc.');
      if (!source) this.namedPlace(from);
    }
    for (const to of targets.map((each) => this.withoutWeight(each))) {
      const target = this.transition(to);
      if (!source && !target) {
        const message = `the arc joins two places, "${from.text}" and "${to.text}"`;
        throw locator.error(
          to.at,
          'stg.bad-arc',
          message,
          'If one is meant as a transition, add its + or -, or declare it under .dummy.',
        );
      }
      const place =
        source && target ? this.place(`<${source.name},${target.name}>`) : this.namedPlace(source ? to : from);
      source?.post.add(place.index);
      if (target) this.addRule(target, place, annotation, to.at);
      else if (formatAnnotation(annotation)) this.ignoreIncoming(to);
    }
  }

  /** As in ATACS, whose users' files have many. They are told of once, since the arcs that count usually repeat them. */
  private ignoreIncoming({ at }: Span): void {
    if (this.toldOfIncoming) return;
    this.toldOfIncoming = true;
    this.locator.warn(
      at,
      'stg.ignored',
      'annotations on arcs into a place, like this one, have no effect',
      'Annotate the arcs that leave the place.',
    );
  }

  private addRule(target: DraftTransition, place: DraftPlace, annotation: Annotation, at: number): void {
    const earlier = target.rules.get(place.index);
    if (!earlier) target.rules.set(place.index, { place: place.index, ...annotation });
    else if (formatAnnotation(earlier) !== formatAnnotation(annotation)) {
      const hint = 'Keep one of the two, or lead the second through a place of its own.';
      throw this.locator.error(at, 'stg.bad-arc', 'the arc is given twice, with different annotations', hint);
    }
  }

  /** Lines `state edge state [edge state...]`: a place for each state, and a transition for each step. */
  addSteps(lines: readonly GraphLine[]): void {
    const instances = new Map<string, number>();
    const annotations = new Map<string, string>();
    for (const line of lines) {
      const { nodes } = line;
      if (nodes.length % 2 === 0) {
        const hint = 'A line of a state graph reads "state edge state".';
        throw this.locator.error(nodes[nodes.length - 1].at, 'stg.syntax', 'the step leads to no state', hint);
      }
      const annotation = readAnnotation(line, this.declarations.signalIndex, this.locator);
      let from = this.namedPlace(nodes[0]);
      for (let index = 1; index < nodes.length; index += 2) {
        const { text, at } = nodes[index];
        const found = this.label(nodes[index]);
        if (!found)
          throw this.locator.error(
            at,
            'stg.undeclared',
            `"${text}" is no edge and no dummy`,
            'Declare it under .dummy.',
          );
        const { label, signal, edge } = found;
        const to = this.namedPlace(nodes[index + 1]);
        const step = `${from.index} ${label} ${to.index}`;
        const earlier = annotations.get(step);
        if (earlier !== undefined && earlier !== formatAnnotation(annotation))
          throw this.locator.error(at, 'stg.bad-arc', 'the step is given twice, with different annotations');
        if (earlier === undefined) {
          annotations.set(step, formatAnnotation(annotation));
          const instance = instances.get(label) ?? 0;
          instances.set(label, instance + 1);
          const name = instance ? `${label}/${instance}` : label;
          const rules = new Map([[from.index, { place: from.index, ...annotation }]]);
          this.transitions.set(name, { name, signal, edge, at, rules, post: new Set([to.index]) });
        }
        from = to;
      }
    }
  }
}
