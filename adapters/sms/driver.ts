export interface TextToSend {
  /** The same on every attempt. */
  id: string;
  from: string;
  /** In E.164 form. */
  to: string;
  text: string;
}

/** A way to reach phones. */
export interface SmsDriver {
  /** Returns once the gateway has accepted the text. If it throws, the text is tried again later. */
  send: (text: TextToSend) => Promise<void>;
}
