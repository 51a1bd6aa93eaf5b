/** Who did something, as the audit log records it. */
export interface Actor {
  type: 'user' | 'api_key' | 'system';
  id: string;
  name: string;
  ipAddress?: string;
}

export const SYSTEM_ACTOR: Actor = { type: 'system', id: 'system', name: 'Tallystick' };
