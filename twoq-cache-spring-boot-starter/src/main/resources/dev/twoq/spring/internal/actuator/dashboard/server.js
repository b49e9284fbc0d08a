// Talks to the endpoint, and turns a refusal into words that say what to do.

const ENDPOINT = new URL('..', location.href).pathname.replace(/\/$/, '');
const TIMEOUT_MS = 4000;

/** Servers refuse or rewrite these in a path, so a request could reach another cache. */
export const isAddressable = name => !/[/\\;]|^\.{0,2}$/.test(name);

/** Throws an Error with a message to show. */
export async function request(path, method = 'GET', body = undefined) {
  const headers = {Accept: 'application/json', ...(body && {'Content-Type': 'application/json'})};
  const csrf = document.cookie.match(/(?:^|; )XSRF-TOKEN=([^;]*)/);
  if (csrf) {
    headers['X-XSRF-TOKEN'] = decodeURIComponent(csrf[1]);
  }
  const response = await fetch(ENDPOINT + path, {
    method, headers, body: body && JSON.stringify(body), redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error('The server is not answering.');
  });
  if (!response.ok) {
    throw new Error(await explain(response, method !== 'GET'));
  }
  return response.status === 204 ? null : response.json();
}

async function explain(response, isChange) {
  const toLogin = response.type === 'opaqueredirect' || response.status === 401;
  if (isChange && (toLogin || response.status === 403)) {
    return `The server refused this${response.status ? ` (${response.status})` : ''}. Spring Security's CSRF protection does so by default: `
      + 'exempt this endpoint with csrf.ignoringRequestMatchers in the filter chain. Otherwise you may lack a role, or be signed out.';
  }
  if (toLogin) {
    return 'You are not signed in. Reload the page.';
  }
  const detail = await response.json().catch(() => ({}));
  return detail.message || `The server answered ${response.status}.`;
}
