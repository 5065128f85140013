import { dirname } from 'node:path';
import type { Problem } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import type { Override } from '../request.ts';
import type { StepData, Threshold } from './flow-schema.ts';
import type { Layer } from './layers.ts';
import type { Path, Place } from './validate.ts';

export interface Setting extends Override {
  readonly place: Place;
  readonly valuePlace?: Place;
}

export interface Check {
  readonly metric: string;
  readonly threshold: Threshold;
  readonly place: Place;
}

/** An option with several values. */
export type Axis = readonly Setting[];

export interface Step {
  readonly id: string;
  uses: string;
  place: Place;
  skip: boolean;
  optional?: boolean;
  condition: readonly Check[];
  insteadOf?: readonly string[];
  /** Undefined leaves these two to the stage's own declaration. */
  rerunsFrom?: string | null;
  optionsFrom?: string | null;
  repeat?: { until: readonly Check[]; max: number; from: string; vary: readonly Axis[]; place: Place };
}

/** A flow's files merged into one, with the place that each part came from. */
export interface Flow {
  readonly name: string;
  readonly layers: readonly Layer[];
  readonly steps: Step[];
  /** Later ones win. */
  settings: Setting[];
  readonly aliases: Map<string, string>;
  readonly require: Map<string, Check>;
  readonly matrix: Map<string, Axis>;
  best?: { metric: string; better?: 'lower' | 'higher'; place: Place };
  unverified?: 'fail' | 'allow';
}

export function unknownId(id: string, flow: Flow, place: Place = {}): Problem {
  const hint = suggest(
    id,
    flow.steps.map((step) => step.id),
  );
  return { code: 'flow.unknown-stage', message: `the flow has no stage "${id}"`, hint, ...place };
}

function checksOf(layer: Layer, path: Path, thresholds: Record<string, Threshold>): Check[] {
  return Object.entries(thresholds).map(([metric, threshold]) => ({
    metric,
    threshold,
    place: layer.placeOf([...path, metric], 'key'),
  }));
}

function settingAt(layer: Layer, path: Path, key: string, value: unknown): Setting {
  return {
    key,
    value,
    folder: dirname(layer.path),
    place: layer.placeOf(path, 'key'),
    valuePlace: layer.placeOf(path),
  };
}

function axesOf(layer: Layer, path: Path, choices: Record<string, unknown[]> = {}): Axis[] {
  return Object.entries(choices).map(([key, values]) =>
    values.map((value, index) => ({
      ...settingAt(layer, [...path, key], key, value),
      valuePlace: layer.placeOf([...path, key, index]),
    })),
  );
}

function editStep(flow: Flow, layer: Layer, id: string, data: StepData): Problem | undefined {
  const path = ['stages', id];
  const place = layer.placeOf(path, 'key');
  const { steps } = flow;
  const at = steps.findIndex((step) => step.id === id);
  const anchor = data.before ?? data.after;
  const invalid = (message: string) => ({ code: 'flow.invalid', message, ...place });
  if (id === 'engines' || id === 'executor') return invalid(`"${id}" cannot be the id of a stage`);
  if (data.before && data.after) return invalid(`stage "${id}" has both "before" and "after"`);
  if (data.remove && Object.keys(data).length > 1)
    return invalid(`stage "${id}" is removed, and can have no other key`);
  // In a flow that extends another, a new id with nothing to say what or where it is must be a typing error.
  if (at < 0 && (data.remove || (layer.data.extends !== undefined && !anchor && !data.uses))) {
    const problem = unknownId(id, flow, place);
    return data.remove
      ? problem
      : { ...problem, hint: `${problem.hint} A new stage needs "uses", "before" or "after".` };
  }
  if (anchor && !steps.some((step) => step.id === anchor && anchor !== id)) {
    return unknownId(anchor, flow, layer.placeOf([...path, data.before ? 'before' : 'after']));
  }
  const step = steps[at] ?? { id, uses: id, place, skip: false, condition: [] };
  if (data.remove || (data.uses && data.uses !== step.uses)) {
    flow.settings = flow.settings.filter(({ key }) => at < 0 || !(flow.aliases.get(key) ?? key).startsWith(`${id}.`));
    step.optionsFrom = undefined;
  }
  if (at >= 0 && (data.remove || anchor)) steps.splice(at, 1);
  if (data.remove) return undefined;
  if (anchor) steps.splice(steps.findIndex((each) => each.id === anchor) + (data.after ? 1 : 0), 0, step);
  else if (at < 0) steps.push(step);
  if (data.uses) Object.assign(step, { uses: data.uses, place: layer.placeOf([...path, 'uses']) });
  step.skip = data.skip ?? step.skip;
  step.optional = data.optional ?? step.optional;
  const stranger = data.insteadOf?.find(
    (other) => !steps.slice(0, steps.indexOf(step)).some((each) => each.id === other),
  );
  if (stranger) return invalid(`stage "${id}" stands in for "${stranger}", which is no stage before it`);
  step.insteadOf = data.insteadOf ?? step.insteadOf;
  if (data.rerunsFrom && !steps.slice(0, steps.indexOf(step)).some((each) => each.id === data.rerunsFrom))
    return invalid(`stage "${id}" reruns from "${data.rerunsFrom}", which is no stage before it`);
  if (data.rerunsFrom !== undefined) step.rerunsFrom = data.rerunsFrom;
  if (data.optionsFrom !== undefined) step.optionsFrom = data.optionsFrom;
  if (data.if) step.condition = checksOf(layer, [...path, 'if'], data.if);
  if (data.repeat) {
    const { until, max, from = id, vary } = data.repeat;
    const under = [...path, 'repeat'];
    const parts = { until: checksOf(layer, [...under, 'until'], until), vary: axesOf(layer, [...under, 'vary'], vary) };
    step.repeat = { ...parts, max, from, place: layer.placeOf([...under, 'from']) };
  }
  for (const [option, value] of Object.entries(data.with ?? {})) {
    flow.settings.push(settingAt(layer, [...path, 'with', option], `${id}.${option}`, value));
  }
  return undefined;
}

/** Applies one more file to a flow, and returns the edits that could not be made. */
function applyLayer(flow: Flow, layer: Layer): Problem[] {
  const { aliases, engines, stages, require, matrix, best, unverified } = layer.data;
  for (const [alias, target] of Object.entries(aliases ?? {})) flow.aliases.set(alias, target);
  for (const [role, name] of Object.entries(engines ?? {})) {
    flow.settings.push(settingAt(layer, ['engines', role], `engines.${role}`, name));
  }
  const problems = Object.entries(stages ?? {}).flatMap(([id, data]) => editStep(flow, layer, id, data ?? {}) ?? []);
  for (const [id, data] of Object.entries(stages ?? {})) {
    if (data?.optionsFrom && !flow.steps.some((step) => step.id === data.optionsFrom))
      problems.push(unknownId(data.optionsFrom, flow, layer.placeOf(['stages', id, 'optionsFrom'])));
  }
  for (const [metric, threshold] of Object.entries(require ?? {})) {
    if (threshold === null) flow.require.delete(metric);
    else flow.require.set(metric, checksOf(layer, ['require'], { [metric]: threshold })[0]);
  }
  for (const axis of axesOf(layer, ['matrix'], matrix))
    flow.matrix.set(flow.aliases.get(axis[0].key) ?? axis[0].key, axis);
  if (best) flow.best = { ...(typeof best === 'string' ? { metric: best } : best), place: layer.placeOf(['best']) };
  flow.unverified = unverified ?? flow.unverified;
  return problems;
}

export function composeFlow(layers: readonly Layer[], problems: Problem[]): Flow {
  const { name } = layers[layers.length - 1];
  const flow: Flow = {
    name,
    layers,
    steps: [],
    settings: [],
    aliases: new Map(),
    require: new Map(),
    matrix: new Map(),
  };
  for (const layer of layers) problems.push(...applyLayer(flow, layer));
  return flow;
}
