export interface EmbeddedOptions {
  /** A folder that this process has claimed with `claimDataFolder`. */
  dataDir: string;
  /** Hears of slow first-time steps and of restarts, a line at a time. */
  report: (line: string) => void;
}
