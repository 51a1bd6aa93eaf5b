import type { Request } from 'express';
import { isTicket, TICKET_SECONDS } from '../../services/console/tickets.js';
import { NO_STORE } from './no-store.js';

/**
 * The cookie counts only beside this header. A form or a link cannot send it, and a script from another origin
 * must ask first, which CORS never grants for a request with cookies.
 */
export const CONSOLE_HEADER = 'x-console';

const COOKIE = 'tallystick-console';

export function ticketIn(request: Request): string | undefined {
  if (!request.get(CONSOLE_HEADER)) return undefined;
  const value = (request.get('cookie') ?? '')
    .split(';')
    .map((pair) => pair.trim().split('='))
    .find(([name]) => name === COOKIE)?.[1];
  return value !== undefined && isTicket(value) ? value : undefined;
}

/** With no ticket, it clears the cookie. */
export function cookieHeader({ secure }: Request, ticket = ''): Record<string, string> {
  const lifetime = `Max-Age=${ticket ? TICKET_SECONDS : 0}`;
  const attributes = ['Path=/', 'HttpOnly', 'SameSite=Strict', lifetime, ...(secure ? ['Secure'] : [])];
  return { 'Set-Cookie': [`${COOKIE}=${ticket}`, ...attributes].join('; '), ...NO_STORE };
}
