import { join } from 'node:path';
import { build } from 'esbuild';
import { root, src } from './root.mjs';

/** The settings page as texts, which go into the code so that they reach a bundle or a single executable. */
export async function buildPage() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['main.tsx', 'style.css'].map((name) => join(src, 'ui/page', name)),
    bundle: true,
    target: 'es2022',
    outdir: 'page',
    write: false,
    metafile: true,
  });
  const [script, style] = outputFiles.map(({ text }) => text);
  return { script, style, modules: Object.keys(metafile.inputs).map((file) => join(root, file)) };
}
