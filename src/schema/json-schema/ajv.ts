import type { Ajv, ErrorObject, Options, ValidateFunction } from 'ajv';
import type { FormatsPlugin } from 'ajv-formats';
import { canonical, equal, isContainer, isObject, type Json, type JsonObject, type Path } from '../data';
import { quote, reasonOf } from '../messages';
import { type Branches, relevantErrors } from './alternatives';
import { type Dialect, dialectNamed, MULTIPLE_PRECISION } from './dialect';
import type { Origin } from './json-rules';
import { refOfPath } from './pointer';
import type { Violation } from './rules';
import { invalidSchema } from './schema-file';
import type { Shape } from './shape';
import { violationsOf } from './violations';

export type Judge = (values: JsonObject, shape: Shape) => Violation[];

const DIALECTS: Record<Dialect, () => { default: new (options: Options) => Ajv }> = {
  'draft-07': () => require('ajv'),
  '2019-09': () => require('ajv/dist/2019.js'),
  '2020-12': () => require('ajv/dist/2020.js'),
};
const ID = 'settings';

/** Compiles a schema with ajv, the one judge of what is invalid. */
export function judgeFor(schema: Json, { file }: Origin): Judge {
  const { $schema, ...rest } = isObject(schema) ? schema : { allOf: [schema], $schema: undefined };
  const named = dialectNamed($schema);
  if ($schema !== undefined && !named) {
    throw invalidSchema(file, `its $schema is ${quote(String($schema))}; use draft-07, 2019-09 or 2020-12`);
  }
  const body = rest as JsonObject;
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw invalidSchema(
        file,
        error instanceof RangeError ? 'it refers to itself without end' : reasonOf(error),
        error,
      );
    }
  };

  let ajv = validatorFor(named ?? '2020-12');
  // An unmarked schema may have tuples in the older style.
  if (!named && !ajv.validateSchema(body)) ajv = validatorFor('draft-07');
  if (!ajv.validateSchema(body)) {
    const { instancePath, message, keyword, schema: allowed } = (ajv.errors as ErrorObject[])[0] as ErrorObject;
    throw invalidSchema(
      file,
      reasonOf(`#${instancePath} ${message} ${keyword === 'enum' ? (allowed as Json[]).join(', ') : ''}`),
    );
  }
  const validate = guarded(() => ajv.addSchema(body, ID).getSchema(ID) as ValidateFunction);
  if ('$async' in validate) throw invalidSchema(file, '$async is not supported');

  let paths: Map<unknown, Path> | undefined;
  const branches: Branches = ({ schema: options, data }) => {
    paths ??= pathsIn(body, [], new Map());
    const path = paths.get(options);
    return (
      path &&
      (options as Json[]).map((_, index) => errorsOf(ajv.getSchema(ID + refOfPath([...path, String(index)])), data))
    );
  };
  return (values, shape) =>
    violationsOf(
      guarded(() => relevantErrors(errorsOf(validate, values), branches)),
      shape,
      schema,
    );
}

const errorsOf = (validate: ValidateFunction | undefined, data: unknown): ErrorObject[] =>
  !validate || validate(data) ? [] : (validate.errors as ErrorObject[]);

function pathsIn(node: Json, path: Path, paths: Map<unknown, Path>): Map<unknown, Path> {
  if (!isContainer(node)) return paths;
  for (const [key, part] of Object.entries(node)) pathsIn(part, [...path, key], paths);
  return paths.set(node, path);
}

function validatorFor(dialect: Dialect): Ajv {
  const ajv = new (DIALECTS[dialect]().default)({
    allErrors: true,
    verbose: true,
    strict: false,
    logger: false,
    ownProperties: true,
    validateSchema: false,
    multipleOfPrecision: MULTIPLE_PRECISION,
    // ajv copies its whole list of errors after each failed `$ref`, which is quadratic in the number of errors.
    code: {
      process: (code) => code.replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((e) => vErrors.push(e)), vErrors)'),
    },
  });
  (require('ajv-formats') as FormatsPlugin)(ajv);
  ajv.addFormat('path', true);
  // ajv's own comparison throws on data with a key named `valueOf`, and its `uniqueItems` is quadratic.
  const replace = (keyword: string, validate: (wanted: Json, value: Json) => boolean, message: string): void => {
    ajv.removeKeyword(keyword).addKeyword({ keyword, validate, errors: false, error: { message } });
  };
  replace('const', equal, 'must be');
  replace('enum', (choices, value) => (choices as Json[]).some((choice) => equal(choice, value)), 'must be one of');
  replace(
    'uniqueItems',
    (on, list) => !on || !Array.isArray(list) || new Set(list.map(canonical)).size === list.length,
    'must not repeat an item',
  );
  return ajv;
}
