// Talks to the endpoint, and turns a refusal into words that say what to do.

const ENDPOINT = new URL('..', location.href).pathname.replace(/\/$/, '');
const POLL_TIMEOUT_MS = 4000;
const GATEWAY_ERRORS = [502, 503, 504];
const UNKNOWN_RESULT = 'No answer came from the server, so this may or may not have been done.';

/** Naming HTML makes Spring Security prefer its sign-in page to the browser's password dialog, which each poll would reopen. */
const ACCEPT = 'application/json, text/html;q=0.1';

/** Kept only here: never in a URL, a cookie or the browser's storage. */
let token = null;

export class InvalidField extends Error {
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

/** Says which ways in may help: the application's sign-in page, a bearer token, or both. */
class NotSignedIn extends Error {
  constructor(message, {byPage, byToken}) {
    super(message);
    Object.assign(this, {byPage, byToken});
  }
}

export function useToken(text) {
  token = text.trim().replace(/^Bearer +/, '');
}

/** Servers refuse or rewrite these in a path, so a request could reach another cache. */
export const isAddressable = name => !/[/\\;]|^\.{0,2}$/.test(name);

const pathOf = name => `/${encodeURIComponent(name)}`;

/** Only polls time out. An operator's request stays pending, since giving up would not stop the server from applying it. */
const poll = path => request('GET', path, {signal: AbortSignal.timeout(POLL_TIMEOUT_MS)});

// Each of these throws an Error with a message to show.
export const readCaches = () => poll('');
export const readAdvice = name => poll(`${pathOf(name)}/advice`);
export const readEntry = (name, key) => request('GET', `${pathOf(name)}/entry?key=${encodeURIComponent(key)}`);
export const evictKey = (name, key) => request('DELETE', `${pathOf(name)}?key=${encodeURIComponent(key)}`);
export const evictTag = tag => request('DELETE', `?tag=${encodeURIComponent(tag)}`);
export const clearCache = name => request('DELETE', pathOf(name));
export const changeCache = (name, body) => request('POST', pathOf(name), {body});
export const changeBudget = body => request('POST', '', {body});

async function request(method, path, {body, signal} = {}) {
  const isChange = method !== 'GET';
  const noAnswer = () => {
    throw new Error(isChange ? UNKNOWN_RESULT : 'The server is not answering.');
  };
  const response = await fetch(ENDPOINT + path, {method, headers: headers(body), body: JSON.stringify(body), redirect: 'manual', signal})
    .catch(noAnswer);
  if (GATEWAY_ERRORS.includes(response.status)) {
    noAnswer();
  }
  if (!response.ok) {
    throw await refusal(response, isChange);
  }
  return response.status === 204 ? null : response.json().catch(noAnswer);
}

function headers(body) {
  const csrf = document.cookie.match(/(?:^|; )XSRF-TOKEN=([^;]*)/);
  return {
    Accept: ACCEPT,
    ...(body && {'Content-Type': 'application/json'}),
    ...(csrf && {'X-XSRF-TOKEN': decodeURIComponent(csrf[1])}),
    ...(token && {Authorization: `Bearer ${token}`}),
  };
}

async function refusal(response, isChange) {
  if (response.type === 'opaqueredirect') {
    return new NotSignedIn('You are signed out.', {byPage: true});
  }
  if (response.status === 401 || response.status === 403) {
    return denial(response, isChange);
  }
  const {field, message} = await response.json().catch(() => ({}));
  return field ? new InvalidField(field, message) : new Error(message || `The server answered ${response.status}.`);
}

function denial({status, headers}, isChange) {
  const challenge = headers.get('WWW-Authenticate') ?? '';
  if (token) {
    return new NotSignedIn(status === 401 ? 'The server refused the token. It may have expired.' : 'The token does not allow this.', {byToken: true});
  }
  if (isChange) {
    return new Error(`The server refused this (${status}). Spring Security's CSRF protection does so by default: `
      + 'exempt this endpoint with csrf.ignoringRequestMatchers in the filter chain. Otherwise you may lack a role, or be signed out.');
  }
  return /\bBearer\b/i.test(challenge)
    ? new NotSignedIn('The server asks for a bearer token. This page keeps it until you reload or leave.', {byToken: true})
    : new NotSignedIn(`The server denied access (${status}). You may lack a role, or be signed out.`, {byPage: true, byToken: !challenge});
}
