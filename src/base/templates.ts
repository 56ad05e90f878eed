import type { LayerName } from './source';

/**
 * A cloned repository could send a secret to its own URL, so the working directory and the project are not among them.
 */
const EXPANDED: readonly LayerName[] = ['app', 'system', 'dirs', 'user', 'explicit', 'env'];

/** Whether `expand` applies to the files of a layer. */
export const isExpanded = (layer: LayerName): boolean => EXPANDED.includes(layer);

export const isTemplate = (value: unknown): value is string => typeof value === 'string' && value.includes('${');

/** The template that stands for exactly this text. */
export const escaped = (text: string): string => text.replaceAll('${', () => '$${');

/** How a value was written before it was expanded. */
export interface Expanded {
  /** With the parts that are secret masked. */
  readonly template: string;
  readonly uses: readonly string[];
}
