import { createHash } from 'node:crypto';
import { z } from 'zod';
import { leaveForProvider, type PopupEnding, returnFromProvider } from '../../../services/identity/popup.js';
import { type MemberReply, type MemberRoute, memberRoute } from '../http/route.js';
import { browserOf } from './browser.js';

const html = { schema: z.string(), contentType: 'text/html' };

const PAGES = {
  200: { description: 'A page that closes itself. The result is pushed.', ...html },
  400: { description: 'A page that says that the request is over, or is not of this browser', ...html },
};

/** The page has these words and no others, so nothing that a provider or a link says can reach it. */
const WORDS: Record<PopupEnding, string> = {
  done: 'You can close this window.',
  failed: 'That did not work. You can close this window.',
  refused: 'This sign-in is over, or was begun in another browser. Close this window and start again.',
};

const SCRIPT = 'window.close()';
const SCRIPT_HASH = createHash('sha256').update(SCRIPT).digest('base64');

const HEADERS = {
  'Content-Security-Policy': `default-src 'none'; script-src 'sha256-${SCRIPT_HASH}'; frame-ancestors 'none'`,
  // The usual policy parts a popup from its opener, after which a script may not close it.
  'Cross-Origin-Opener-Policy': 'unsafe-none',
};

function page(ending: PopupEnding): MemberReply<typeof PAGES> {
  const text = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Sign-in</title><p>${WORDS[ending]}</p>`;
  return ending === 'refused'
    ? { status: 400, headers: HEADERS, body: text }
    : { status: 200, headers: HEADERS, body: `${text}<script>${SCRIPT}</script>` };
}

// Each call to the provider has a time limit of its own.
const IN_THE_POPUP = { method: 'get', tag: 'Members: identity', access: 'nobody', isUntimed: true } as const;

function callbackAt(id: string, path: string): MemberRoute {
  return memberRoute({
    ...IN_THE_POPUP,
    id,
    path,
    summary: 'Come back from an identity provider',
    request: {},
    responses: PAGES,
    async handle({ visitor, call }) {
      return page(await returnFromProvider(visitor, call.query, browserOf(call)));
    },
  });
}

export const popupRoutes: MemberRoute[] = [
  memberRoute({
    ...IN_THE_POPUP,
    id: 'redirectToIdentityProvider',
    path: '/api/identity-providers/redirect/{requestId}',
    summary: "Go to an identity provider's consent page",
    request: { params: z.object({ requestId: z.string().max(100) }) },
    responses: { ...PAGES, 302: { description: 'On to the provider', schema: z.undefined() } },
    async handle({ visitor, call, params: { requestId } }) {
      const next = await leaveForProvider(visitor, { requestId, browser: browserOf(call) });
      if (typeof next === 'string') return page(next);
      return { status: 302, headers: { ...HEADERS, Location: next.url }, body: undefined };
    },
  }),
  callbackAt('returnFromIdentityProvider', '/identity/callback'),
  callbackAt('returnFromIdentityProviderUnderApi', '/api/identity-providers/callback'),
];
