// Keeps `state.data` up to date. A request is read when it is new, when the stream names its topic, or when it is timed.
import {get} from './api.js';
import {learnNames} from './names.js';
import {changes, state, wantedReads} from './state.js';
import {follow} from './stream.js';

/** Without these the page is out of date. Those that are due together are shown together. */
const ESSENTIAL = ['user', 'status', 'rbridges', 'links', 'trees', 'ports', 'lags', 'conflicts'];
/** The topics of the routes that are not named after theirs. */
const TOPICS = {
  trees: ['rbridges'], lags: ['links'], conflicts: ['links'], endpoints: ['tenants'], history: ['config'], mirrors: ['config', 'ports', 'rbridges'],
  isis: ['links'],
};
/** These change the campus, although no essential read follows them. */
const UNREAD_TOPICS = ['stations', 'labels', 'tenants', 'config'];
const RETRY_MS = 1000;
/** The pause after a read is this many times its duration, so that the page never keeps ONOS busy. */
const REST_FACTOR = 3;
/** A change is read after this pause at the latest. */
const LONGEST_REST_MS = 2000;

/** By name: the request, whether it is under way, whether the stream has named it since it began, and its times. */
const reads = new Map();
const answers = {};
/** Why the stream tells of no changes now. Until its first block there is nothing to complain of. */
let lost = null;
let connected = false;
/** Whether changes may have been missed, and the essential reads have not all been repeated since. */
let behind = true;
let timer;
let draw;

function dueAt({request: [, , every], busy, changed, failed, ended, took}) {
  if (busy) return Infinity;
  if (ended === undefined) return 0;
  const rest = REST_FACTOR * took;
  const pauses = [failed ? RETRY_MS : Infinity, changed ? Math.min(rest, LONGEST_REST_MS) : Infinity, every ? Math.max(every, rest) : Infinity];
  return ended + Math.min(...pauses);
}

function publish() {
  const failure = ESSENTIAL.map((name) => state.refusals[name]).find(Boolean);
  behind ||= Boolean(failure);
  if (connected && !failure && ESSENTIAL.every((name) => reads.get(name)?.current)) behind = false;
  state.error = lost ?? failure ?? (behind ? state.error : null);
  if (!behind) state.refreshed = new Date();
  if (state.data || !behind) {
    state.data = {...answers};
    learnNames(state.data);
  }
  state.admin = Boolean(answers.user?.admin);
}

/** A search that the API refuses finds nothing. After any other failure only essential data stays, marked as old. */
function store(name, {answer, error}) {
  const isRefused = !ESSENTIAL.includes(name) && [400, 404].includes(error?.status);
  state.refusals[name] = error;
  if (answer) answers[name] = answer;
  else if (isRefused) answers[name] = {items: [], total: 0};
  else if (!ESSENTIAL.includes(name)) delete answers[name];
  return Boolean(error) && !isRefused;
}

async function run(batch) {
  const started = performance.now();
  const changed = batch.some(([, read]) => read.changed || read.failed);
  batch.forEach(([, read]) => Object.assign(read, {busy: true, changed: false, interrupted: false}));
  const outcomes = await Promise.all(batch.map(([, {request: [path, parameters]}]) => (
    get(path, parameters).then((answer) => ({answer}), (error) => ({error})))));
  const ended = performance.now();
  batch.forEach(([name, read], index) => {
    if (reads.get(name) !== read) return;
    const failed = store(name, outcomes[index]);
    Object.assign(read, {busy: false, failed, current: !failed && !read.interrupted, ended, took: ended - started});
  });
  publish();
  draw();
  if (changed && !behind && ESSENTIAL.includes(batch[0][0])) changes.dispatchEvent(new Event('campus'));
  load();
}

/** Starts the reads that are due. */
export function load() {
  clearTimeout(timer);
  const wanted = wantedReads();
  for (const name of [...reads.keys()].filter((each) => !wanted[each])) {
    reads.delete(name);
    delete answers[name];
    delete state.data?.[name];
    delete state.refusals[name];
  }
  for (const [name, request] of Object.entries(wanted)) {
    const key = JSON.stringify(request.slice(0, 2));
    if (reads.get(name)?.key !== key) reads.set(name, {key});
    reads.get(name).request = request;
  }
  if (!connected) return;
  const now = performance.now();
  const due = [...reads].filter(([, read]) => dueAt(read) <= now);
  const essential = due.filter(([name]) => ESSENTIAL.includes(name));
  if (essential.length) run(essential);
  due.filter((each) => !essential.includes(each)).forEach((each) => run([each]));
  const next = Math.min(...[...reads.values()].map(dueAt));
  if (next < Infinity) timer = setTimeout(load, next - now);
}

/** Reads everything again, as after a change that this page has made. */
export function reload() {
  reads.forEach((read) => { read.changed = true; });
  load();
}

function onChanged(topics) {
  const returned = !connected;
  [connected, lost] = [true, null];
  for (const read of reads.values()) {
    const [route] = read.request[0].split('/');
    read.changed ||= returned || (TOPICS[route] ?? [route]).some((topic) => topics.includes(topic));
  }
  if (!behind) state.refreshed = new Date();
  if (!behind && topics.some((topic) => UNREAD_TOPICS.includes(topic))) changes.dispatchEvent(new Event('campus'));
  load();
}

function onLost(error) {
  [connected, behind, lost] = [false, true, error];
  reads.forEach((read) => Object.assign(read, {current: false, interrupted: true}));
  publish();
  draw();
}

/** `onRead` runs whenever the state has changed. A hidden page holds no connection, since a browser has only six. */
export function startReading(onRead) {
  draw = onRead;
  let stop = document.hidden ? null : follow(onChanged, onLost);
  document.addEventListener('visibilitychange', () => {
    stop?.();
    stop = document.hidden ? null : follow(onChanged, onLost);
    if (state.data) onLost(Object.assign(new Error('The page was in the background'), {isRoutine: true}));
  });
}
