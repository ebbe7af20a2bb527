// All that the page shows follows from this object.

export const state = {
  tab: 'links',
  /** The label to highlight. */
  label: '',
  /** The node chosen on the map. */
  selected: null,
  /** The answer that is drawn on the map. It takes the place of the label. */
  trace: null,
  /** The text in each list's search box, and where its page begins, by the list's name. */
  searches: {},
  offsets: {},
  /** The name of the tenant whose endpoints are listed with their states. */
  openTenant: null,
  admin: false,
  /** The latest answer to each read, by name; null until the campus has been read. */
  data: null,
  /** Why each read has failed, by name. */
  refusals: {},
  /** Why the data may be out of date. */
  error: null,
  /** When the data was last known to be up to date. */
  refreshed: null,
};

/** It has the events `change`, `panel`, and `campus`, which follows each change of the campus. */
export const changes = new EventTarget();

/** Draws the page again, and reads whatever it now needs. */
export function update(patch = {}) {
  Object.assign(state, patch);
  changes.dispatchEvent(new Event('change'));
}

/** The same without the map, for each key that is typed. */
export function updatePanel() {
  changes.dispatchEvent(new Event('panel'));
}

const TIMED_MS = 2000;
const sources = [];

/** Makes these requests repeat, for values such as counters, of whose changes the stream does not tell. */
export function timed(requests, every = TIMED_MS) {
  return Object.fromEntries(Object.entries(requests).map(([name, [path, parameters]]) => [name, [path, parameters, every]]));
}

/** The function gives the `[path, parameters]` that are wanted now, each under its name in `state.data`. */
export function addReads(source, options = {}) {
  sources.push(options.timed ? () => timed(source()) : source);
}

export const wantedReads = () => Object.assign({}, ...sources.map((source) => source()));
