// A relative URL would inherit a login typed into the address bar, and fetch refuses those.
const BASE = new URL('../v1/', location.origin + location.pathname);
const READ_TIMEOUT_MS = 10000;
/** Longer than any wait that the page asks of the API. */
const WRITE_TIMEOUT_MS = 40000;

/** An error without a status means that no answer arrived, so a change may or may not have been made. */
export const noAnswer = () => new Error('ONOS does not answer');

/** Resolves to a successful response, or rejects with the problem's status, detail and bad fields. */
export async function send(method, path, parameters, {body, headers, signal}) {
  const url = new URL(path, BASE);
  url.search = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== '' && value !== undefined));
  let response;
  try {
    response = await fetch(url, {method, signal, body: JSON.stringify(body), headers: {'Content-Type': 'application/json', ...headers}});
  } catch {
    throw noAnswer();
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => null);
  throw Object.assign(new Error(problem?.detail ?? `ONOS answers HTTP ${response.status}`), {status: response.status, fields: problem?.errors});
}

/** Resolves to the JSON body and its ETag. */
export async function call(method, path, parameters = {}, body = undefined, headers = {}) {
  const signal = AbortSignal.timeout(method === 'GET' ? READ_TIMEOUT_MS : WRITE_TIMEOUT_MS);
  const response = await send(method, path, parameters, {body, headers, signal});
  const answer = await response.json().catch(() => null);
  if (!answer) throw noAnswer();
  return {answer, status: response.status, etag: response.headers.get('ETag')};
}

export const get = async (path, parameters) => (await call('GET', path, parameters)).answer;
