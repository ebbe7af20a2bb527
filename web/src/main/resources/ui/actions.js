// The buttons that act at once, because the API has no dry run for them.
import {call} from './api.js';
import {adminButton, failure} from './parts.js';
import {reload} from './reads.js';
import {state, update} from './state.js';

/** The tab and the error of the last button, if it failed. */
let failed = null;

export function actionButton(text, method, path, name) {
  return adminButton(text, async () => {
    const {tab} = state;
    try {
      await call(method, path);
      failed = null;
    } catch (error) {
      failed = {tab, error: error.status ? error : new Error(`${name}: the answer was lost. The list shows whether it was done.`)};
    }
    reload();
    update();
  }, name);
}

export function actionFailure() {
  if (failed?.tab !== state.tab) failed = null;
  return failed && failure(failed.error);
}
