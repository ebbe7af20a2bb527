// A tenant as it is being typed: its checks, its request, and its merge with what another writer has stored.
import {withoutZeros} from './names.js';
import {portOf} from './search.js';

const MAX_NAME = 64;

export const tenantPath = (name) => `tenants/${encodeURIComponent(name)}`;
export const blankEndpoint = (last) => ({port: '', vlan: last?.vlan ?? '', untagged: last?.untagged ?? false});

/** What a form edits of a stored tenant. If nothing is in force, that is its failed request. */
export function editable(tenant) {
  const base = (!tenant.label && tenant.failedRequest) || tenant;
  return {
    label: tenant.allocatedLabel ? '' : base.label ?? '',
    metadata: base.metadata,
    arpSuppression: base.arpSuppression,
    endpoints: base.endpoints.map((end) => ({...end, port: withoutZeros(end.port), vlan: String(end.vlan), untagged: Boolean(end.untagged)})),
  };
}

/** `base` is the stored tenant from which the draft began, and `version` its ETag. A new tenant has no version. */
export function newDraft(tenant) {
  if (!tenant) return {name: '', label: '', endpoints: [blankEndpoint()], base: {label: '', endpoints: []}};
  return {...editable(tenant), name: tenant.name, version: tenant.version, base: editable(tenant)};
}

/** The API reads the spaces and dashes of word processors as plain ones. */
export const nameOf = (draft) => draft.name.replace(/[\s\u0085]+/g, ' ').replace(/[\u2010-\u2015\u2212]/g, '-').trim();

/** The page checks a name itself, because a URL cannot carry some of the bad ones to the API. */
export function nameError(draft) {
  const name = nameOf(draft);
  if (!name) return draft.name ? 'A name cannot have only spaces.' : 'Give it a name.';
  if (name === '.' || name === '..') return 'A name cannot be "." or "..".';
  if (/[/\\%\p{Cc}\p{Cf}\p{Cs}]/u.test(name)) return 'A name cannot have /, \\, % or a control character.';
  return name.length > MAX_NAME ? `A name has at most ${MAX_NAME} characters, and this has ${name.length}.` : undefined;
}

export function request({label, metadata, arpSuppression, endpoints}) {
  return {
    label: label.trim() || undefined, metadata, arpSuppression,
    endpoints: endpoints.map((end) => ({...end, port: portOf(end.port), vlan: end.vlan.trim()})),
  };
}

/** Finds, among these endpoints, the one on the port of another. */
function byPort(endpoints) {
  const index = new Map(endpoints.map((end) => [portOf(end.port), end]));
  return ({port}) => index.get(portOf(port));
}

const isAlike = (one, other) => one?.vlan.trim() === other?.vlan.trim() && one?.untagged === other?.untagged;

/** Each of the other writer's endpoints, as `added`, `changed`, `removed` or unchanged since the draft began. */
export function theirChanges({base}, theirs) {
  const [inBase, inTheirs] = [base, theirs].map(({endpoints}) => byPort(endpoints));
  const change = (end) => {
    const before = inBase(end);
    if (!before) return 'added';
    return JSON.stringify(before) === JSON.stringify(end) ? undefined : 'changed';
  };
  return [...theirs.endpoints.map((end) => [end, change(end)]), ...base.endpoints.filter((end) => !inTheirs(end)).map((end) => [end, 'removed'])];
}

/**
 * Bases the draft on the other writer's tenant. With `merge`, their changes stay wherever the draft has none of its own.
 * What the form cannot edit, such as metadata and guards, is theirs in either case.
 */
export function rebase(draft, tenant, merge) {
  const {base} = draft;
  const theirs = editable(tenant);
  const [inBase, inTheirs, inMine] = [base, theirs, draft].map((each) => byPort(each.endpoints));
  const endpoints = draft.endpoints.flatMap((mine) => {
    const their = inTheirs(mine);
    if (merge && isAlike(mine, inBase(mine))) return their ? [{...their}] : [];
    return [{...(their ?? mine), port: mine.port, vlan: mine.vlan, untagged: mine.untagged}];
  });
  const added = merge ? theirs.endpoints.filter((end) => !inMine(end) && !inBase(end)) : [];
  Object.assign(draft, {
    name: tenant.name, version: tenant.version, base: theirs, metadata: theirs.metadata, arpSuppression: theirs.arpSuppression,
    label: merge && draft.label === base.label ? theirs.label : draft.label, endpoints: [...endpoints, ...added.map((end) => ({...end}))],
  });
}
