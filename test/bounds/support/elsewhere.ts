// The rows of docs/limits.md, or parts of them, that have no case in this folder. Each is `[section, row, ...]`.

/** With the file, and the title of a test in it that tries both sides. */
export const TRIED_ELSEWHERE = [
  [
    'Identity providers and push',
    'Open streams in a process, of a member and of an address',
    'test/members/push.test.ts',
    'a member may have ten streams, and an address two hundred',
  ],
  [
    'Identity providers and push',
    'What a stream holds for a slow client, beyond the socket',
    'test/members/push.test.ts',
    'an idle stream is kept alive, and one that is not read fills up and is cut off',
  ],
  [
    'MCP',
    'Calls under way in a session',
    'test/mcp/server.test.ts',
    'sixteen calls may wait for the user, and a server that stops withdraws their questions',
  ],
  [
    'MCP',
    'An idle session',
    'test/mcp/server.test.ts',
    "a caller's stalest session makes way, an idle one ends, and nobody else's is touched",
  ],
];

/** With the reason. */
export const NOT_TRIED = [
  [
    'Members',
    "An image's pixels, and the time to redraw it",
    'Only the pixels are tried. No image within them takes 8 seconds on every machine.',
  ],
  [
    'MCP',
    'The wait for an approval',
    "It is a timer in the process's memory, with no row to age, so only ten minutes of waiting would try it.",
  ],
  [
    'SMS',
    'Retries of one SMS command, while the database is away or a bug lasts',
    "The bound is Temporal's own, and reaching it takes days of retries.",
  ],
];
