import type { Facts } from '../base/facts';
import { isVirtual, onDisk, ordinaryPath } from './path-forms';
import type { ModuleReference } from './types';

export function folderOfModule(from: ModuleReference, facts: Facts): string | null {
  const name = typeof from === 'string' ? from : 'href' in from ? from.href : from.url;
  if (typeof name !== 'string' || isVirtual(ordinaryPath(name, facts), facts)) return null;
  // In a Bun executable, `__filename` is the path on the machine that built it, which may happen to exist.
  if (typeof from === 'string' && !from.startsWith('file:') && isVirtual(facts.script ?? '', facts)) return null;
  const real = onDisk(name, facts);
  if (!real) return null;
  return facts.isDirectory(real) ? real : facts.path.dirname(real);
}
