// What can be told of a graph without looking at the configurations that it names.
import { DomainError, fieldError } from '../errors.js';
import { MAX_BRANCHES, MAX_STEPS } from './bounds.js';
import { conditionProblem } from './data/conditions.js';
import {
  type Definition,
  edgesFrom,
  guardOf,
  handleOf,
  handlesOf,
  nodeOf,
  readDefinition,
} from './definition.js';
import type { Graph } from './graph.js';
import { type Node, nodeError, readNode } from './nodes.js';
import { readUntil } from './perform.js';
import { lookalikeOf, refuseMisspellings, refuseStrayPlaceholders } from './slips.js';

/** All that follows from reaching a node. */
interface Reach {
  /** The most steps that it can come to. */
  steps: number;
  /** The joins at which it stops, to wait for a parallel node further back. */
  joins: string[];
}

type Refuse = (id: string, problem: string) => DomainError;

/** A draft may be unfinished. Gives its executor nodes, which must be sound even so. */
export function checkDraft({ nodes, edges }: Graph): [Node<'executor'>, index: number][] {
  const ids = new Set(nodes.map(({ id }) => id));
  edges.forEach((edge, index) => {
    const end = (['source', 'target'] as const).find((each) => !ids.has(edge[each]));
    if (end)
      throw fieldError('DANGLING_EDGE', `edges[${index}].${end}`, `is "${edge[end]}", which is no node`);
  });
  return nodes.flatMap((written, index) => {
    if (written.type !== 'executor') return [];
    const node = readNode(written, index) as Node<'executor'>;
    refuseMisspellings(node, index);
    return [[node, index]];
  });
}

/** For a graph that has passed `checkDraft`. */
export function checkRunnable(graph: Graph): Definition {
  if (graph.nodes.length === 0) throw fieldError('FLOW_EMPTY', 'nodes', 'must not be empty');
  const definition = readDefinition(graph);
  const { nodes } = definition;
  const refuse: Refuse = (id, problem) =>
    nodeError('INVALID_GRAPH', { id, index: nodes.findLastIndex((node) => node.id === id) }, problem);

  const triggers = nodes.filter(({ type }) => type === 'trigger');
  if (triggers.length === 0) throw fieldError('FLOW_WITHOUT_TRIGGER', 'nodes', 'must have a trigger');
  const ids = nodes.map(({ id }) => id);
  for (const [index, node] of nodes.entries()) {
    if (node.kind !== 'executor') refuseMisspellings(node, index);
    if (node.kind === 'wait') refuseFixedNonTime(node, index);
    refuseStrayPlaceholders(node, index, ids);
    if (nodeOf(definition, node.id) !== node) throw refuse(node.id, 'has the id of an earlier node');
    if (node.id === 'workflow' && node.type !== 'trigger')
      throw refuse(node.id, "has the id that the execution's input goes by");
  }
  checkEdges(definition, refuse);

  const { reachOf, isReached } = explore(definition, refuse);
  for (const trigger of triggers) {
    const { steps, joins } = reachOf(trigger, []);
    if (joins[0] !== undefined) throw refuse(joins[0], 'is a join with no parallel node before it');
    if (steps > MAX_STEPS + 1)
      throw refuse(
        trigger.id,
        `can lead to over ${MAX_STEPS} steps, since a node runs once for each path to it`,
      );
  }
  const stranded = nodes.find((node) => !isReached(node));
  if (stranded) throw refuse(stranded.id, 'cannot be reached from a trigger');
  return definition;
}

/** What a placeholder yields is known only when the step runs. */
function refuseFixedNonTime({ id, data: { until } }: Node<'wait'>, index: number): void {
  if (until !== undefined && !until.includes('{{') && !readUntil(until))
    throw nodeError('INVALID_GRAPH', { id, index }, 'is not an RFC 3339 date and time', 'until');
}

function checkEdges(definition: Definition, refuse: Refuse): void {
  const { edges } = definition;
  for (const edge of edges) {
    const source = nodeOf(definition, edge.source);
    const problem = (text: string): DomainError => refuse(source.id, `has an edge, "${edge.id}", ${text}`);
    if (edges.find(({ id }) => id === edge.id) !== edge) throw problem('with the id of an earlier edge');
    if (nodeOf(definition, edge.target).type === 'trigger') throw problem('that leads to a trigger');
    const meant = lookalikeOf(edge.sourceHandle, ['error', 'rejected']);
    if (meant) throw problem(`whose sourceHandle is not known, and looks like ${meant}`);
    if (!handlesOf(source).includes(handleOf(source, edge))) {
      throw problem(
        source.kind === 'conditional'
          ? 'whose sourceHandle must be true, false or error'
          : `whose sourceHandle is ${edge.sourceHandle ?? ''}, which such a node never gives`,
      );
    }
    const guard = guardOf(source, edge);
    const fault = guard && conditionProblem(guard);
    if (fault) throw problem(`whose condition is not valid: ${fault}`);
  }
}

function explore(
  definition: Definition,
  refuse: Refuse,
): { reachOf: (node: Node, path: string[]) => Reach; isReached: (node: Node) => boolean } {
  const known = new Map<string, Reach>();

  function arriveAt(node: Node, path: string[]): Reach {
    const reach = reachOf(node, path);
    return node.kind === 'join' ? { steps: 0, joins: [node.id] } : reach;
  }

  function reachOf(node: Node, path: string[]): Reach {
    if (path.includes(node.id)) {
      const cycle = [...path.slice(path.indexOf(node.id)), node.id].join(' > ');
      const { message, fields } = refuse(node.id, `is in a cycle: ${cycle}`);
      throw new DomainError('FLOW_CYCLE', message, fields);
    }
    const reach = known.get(node.id) ?? measure(node, [...path, node.id]);
    known.set(node.id, reach);
    return reach;
  }

  function measure(node: Node, path: string[]): Reach {
    const ways = handlesOf(node).map((handle) =>
      edgesFrom(definition, node, handle).map(({ target }) => arriveAt(nodeOf(definition, target), path)),
    );
    const steps = 1 + Math.max(...ways.map((way) => way.reduce((sum, next) => sum + next.steps, 0)));
    const joins = [...new Set(ways.flat().flatMap((next) => next.joins))];
    if (node.kind !== 'parallel') return { steps, joins };

    const [join, another] = joins;
    if (ways.flat().length > MAX_BRANCHES) throw refuse(node.id, `has more than ${MAX_BRANCHES} branches`);
    if (join === undefined) return { steps, joins };
    if (another !== undefined)
      throw refuse(node.id, `has branches that end in two joins, "${join}" and "${another}"`);
    const onward = reachOf(nodeOf(definition, join), path);
    return { steps: steps + onward.steps, joins: onward.joins };
  }

  return { reachOf, isReached: ({ id }) => known.has(id) };
}
