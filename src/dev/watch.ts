import type { Stats } from 'node:fs';
import { basename } from 'node:path';
import { watch } from 'chokidar';
import { messageOf } from '../errors.js';
import type { Reporter } from './reporter.js';

export interface WatchOptions {
  folders: readonly string[];
  /** A folder to stay out of, besides `node_modules` and hidden ones. */
  except: string;
  matters(file: string): boolean;
  /** Gets the files of one burst of changes. The next call waits for this one. */
  onChange(files: readonly string[]): Promise<void>;
  reporter: Reporter;
}

export interface Watching {
  /** Changes are gathered from the start, and reported from this call on. */
  report(): void;
  stop(): Promise<void>;
}

/** Editors save in several steps, and a checkout changes many files. */
const QUIET_MS = 200;
const DEEPEST = 4;

export async function watchFolders({ folders, except, matters, onChange, reporter }: WatchOptions): Promise<Watching> {
  const changed = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;
  let report = (): void => undefined;
  let queue = new Promise<void>((resolve) => {
    report = resolve;
  });

  function ignored(path: string, stats?: Stats): boolean {
    if (folders.includes(path)) return false;
    if (path === except || /^(\.|node_modules$)/.test(basename(path))) return true;
    return stats !== undefined && !stats.isDirectory() && !stats.isSymbolicLink() && !matters(path);
  }

  async function flush(): Promise<void> {
    const files = [...changed];
    changed.clear();
    if (files.length > 0 && !stopped) await onChange(files).catch((error: unknown) => reporter.warn(messageOf(error)));
  }

  const watcher = watch([...folders], { ignoreInitial: true, ignorePermissionErrors: true, depth: DEEPEST, ignored });
  watcher.on('error', (error) => reporter.warn(`Some changes may go unseen: ${messageOf(error)}`));
  watcher.on('all', (_event, file) => {
    if (!matters(file)) return;
    changed.add(file);
    clearTimeout(timer);
    timer = setTimeout(() => {
      queue = queue.then(flush);
    }, QUIET_MS);
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));

  return {
    report,
    stop() {
      stopped = true;
      clearTimeout(timer);
      return watcher.close();
    },
  };
}
