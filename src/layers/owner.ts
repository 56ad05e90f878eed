import { attempt, codeOf, fs, nodePath } from '../base/builtins';
import { printable } from '../messages/text';

/** After a refusal, who owns the file or the nearest folder that can be seen, if that is someone else. */
export function ownerText(path: string, error: unknown): string {
  const user = attempt(() => process.geteuid?.());
  if (codeOf(error) !== 'EACCES' || user === undefined) return '';
  const uid = attempt(() => fs.statSync(path).uid);
  const parent = nodePath.dirname(path);
  if (uid === undefined && parent !== path) return ownerText(parent, error);
  return uid === user ? '' : `; ${printable(path)} belongs to ${uid === 0 ? 'root' : `the user with the id ${uid}`}`;
}
