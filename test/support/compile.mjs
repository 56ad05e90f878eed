import ts from 'typescript';

/** What the compiler says of a program that uses the built package's types. */
export function typeErrorsIn(file) {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  };
  return ts.formatDiagnostics(
    ts.getPreEmitDiagnostics(ts.createProgram([file], options)),
    ts.createCompilerHost(options),
  );
}
