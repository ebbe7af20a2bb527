// All that the page shows follows from this object.

export const state = {
  tab: 'links',
  /** The label to highlight. */
  label: '',
  /** The node chosen on the map. */
  selected: null,
  /** The answer that is drawn on the map. It takes the place of the label. */
  trace: null,
  stationSearch: '',
  tenantSearch: '',
  /** Where the pages of the long lists begin. */
  tenantOffset: 0,
  historyOffset: 0,
  /** The name of the tenant whose endpoints are listed with their states. */
  openTenant: null,
  admin: false,
  /** The latest answer to each read, by name; null until the first. */
  data: null,
  /** Why the last refresh failed. */
  error: null,
  refreshed: null,
};

export const changes = new EventTarget();

/** Draws the page again, and reads whatever it now needs. */
export function update(patch = {}) {
  Object.assign(state, patch);
  changes.dispatchEvent(new Event('change'));
}
