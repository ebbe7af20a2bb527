// A relative URL would inherit a login typed into the address bar, and fetch refuses those.
const BASE = new URL('../v1/', location.origin + location.pathname);
const READ_TIMEOUT_MS = 10000;

/** Resolves to the body and its ETag, or rejects with the problem's detail and bad fields. */
export async function call(method, path, parameters = {}, body = undefined, headers = {}) {
  const url = new URL(path, BASE);
  url.search = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== '' && value !== undefined));
  const signal = method === 'GET' ? AbortSignal.timeout(READ_TIMEOUT_MS) : undefined;
  let response;
  try {
    response = await fetch(url, {method, signal, body: JSON.stringify(body), headers: {'Content-Type': 'application/json', ...headers}});
  } catch {
    throw new Error('ONOS does not answer');
  }
  const answer = await response.json().catch(() => null);
  if (!response.ok || !answer) {
    const message = answer?.detail ?? `ONOS answers HTTP ${response.status}`;
    throw Object.assign(new Error(message), {status: response.status, fields: answer?.errors});
  }
  return {answer, status: response.status, etag: response.headers.get('ETag')};
}

export const get = async (path, parameters) => (await call('GET', path, parameters)).answer;
