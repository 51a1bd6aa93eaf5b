import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

export interface RunningProcess {
  pid: number;
  commandLine: string;
}

// Slim Linux images have no `ps`, and other systems have no /proc.
const HAS_PROC = process.platform === 'linux';

// Counted from the field after the command's name in /proc/<pid>/stat.
const STATE_FIELD = 0;
const START_TIME_FIELD = 19;

export function listProcesses(): RunningProcess[] {
  if (!HAS_PROC) {
    const rows = ps('-A', '-ww', '-o', 'pid=', '-o', 'command=').matchAll(/^ *(\d+) +(.*)$/gm);
    return Array.from(rows, ([, pid, commandLine = '']) => ({ pid: Number(pid), commandLine }));
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => ({ pid: Number(pid), commandLine: readProc(`${pid}/cmdline`).replaceAll('\0', ' ') }));
}

/**
 * Names a live process by its pid and the moment it started, so that a later process with the same pid
 * has another name. A process that has ended has none, even while it lingers as a zombie.
 */
export function identifyProcess(pid: number): string | undefined {
  const [state, startedAt] = HAS_PROC ? statusFromProc(pid) : statusFromPs(pid);
  return state === '' || /^[ZX]/.test(state) ? undefined : `${pid}-${startedAt}`;
}

function statusFromProc(pid: number): [state: string, startedAt: string] {
  const stat = readProc(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  // The start time counts from the last boot, so it can come round again after the next.
  const boot = readProc('sys/kernel/random/boot_id').trim();
  return [fields[STATE_FIELD] ?? '', `${fields[START_TIME_FIELD] ?? ''}-${boot}`];
}

function statusFromPs(pid: number): [state: string, startedAt: string] {
  const [state = '', ...date] = ps('-p', String(pid), '-o', 'stat=', '-o', 'lstart=').trim().split(/\s+/);
  return [state, date.join('-')];
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    // A process may end at any moment.
    return '';
  }
}

function ps(...args: string[]): string {
  const env = { LC_ALL: 'C', TZ: 'UTC' };
  return spawnSync('/bin/ps', args, { encoding: 'utf8', env, maxBuffer: 64 * 1024 * 1024 }).stdout;
}
