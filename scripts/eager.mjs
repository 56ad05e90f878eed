// V8 scans every function when it loads a file, and parses it again when it is first called. A function expression in
// parentheses is compiled in the first pass instead. Doing that for the functions that every start calls, and only
// for those, takes about a seventh off a cold start.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

/** Where each function ends that an everyday load calls. */
function calledIn(file) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'moorings-build-')));
  const schema = {
    properties: { a: { type: 'string' }, b: { minimum: 0 }, c: { items: { enum: [1] } }, d: { default: 1 } },
    required: ['a'],
  };
  const files = {
    'package.json': '{ "name": "sample" }',
    'config.json': '{ "a": "a", "b": 1, "c": [1] }',
    'main.mjs': `(await import(${JSON.stringify(pathToFileURL(file))})).loadConfig(${JSON.stringify({ schema })});`,
  };
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
    const env = {
      HOME: dir,
      APPDATA: dir,
      SystemRoot: process.env.SystemRoot,
      NODE_V8_COVERAGE: join(dir, 'coverage'),
    };
    execFileSync(process.execPath, ['main.mjs'], { cwd: dir, env });
    const [report] = readdirSync(env.NODE_V8_COVERAGE);
    const { result } = JSON.parse(readFileSync(join(env.NODE_V8_COVERAGE, report), 'utf8'));
    const { functions } = result.find(({ url }) => url.endsWith(`/${basename(file)}`));
    return new Set(functions.flatMap(({ ranges: [whole] }) => (whole.count ? whole.endOffset : [])));
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

const usesThis = (node) => node.kind === ts.SyntaxKind.ThisKeyword || ts.forEachChild(node, usesThis);

/** Rewrites a built entry point in place. */
export function compileEagerly(file) {
  const called = calledIn(file);
  const source = readFileSync(file, 'utf8');
  const isHoisted = (node) => ts.isFunctionDeclaration(node) && called.has(node.end);

  function verbatim(node) {
    let text = '';
    let done = node.getStart();
    ts.forEachChild(node, (child) => {
      text += source.slice(done, child.getStart()) + rewritten(child);
      done = child.end;
    });
    return text + source.slice(done, node.end);
  }

  // A declaration exists from the top of its scope, so the variable that replaces it goes there, after "use strict".
  function scope({ statements }) {
    const rank = (node) =>
      ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression) ? 0 : isHoisted(node) ? 1 : 2;
    const write = (node) =>
      isHoisted(node) ? `var ${node.name.text}=(${verbatim(node)});` : `${rewritten(node)};`.replace(/;;$/, ';');
    return statements
      .toSorted((a, b) => rank(a) - rank(b))
      .map(write)
      .join('\n');
  }

  function rewritten(node) {
    if (ts.isBlock(node) && ts.isFunctionLike(node.parent)) return `{${scope(node)}}`;
    // Node 20 honours the parentheses only around the `function` keyword.
    if (!ts.isArrowFunction(node) || !called.has(node.end) || node.modifiers || usesThis(node)) return verbatim(node);
    const body = ts.isBlock(node.body) ? rewritten(node.body) : `{return(${rewritten(node.body)})}`;
    return `(function(${node.parameters.map(rewritten)})${body})`;
  }

  writeFileSync(file, `${scope(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true))}\n`);
}
