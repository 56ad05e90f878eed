// The files of dist/: each one's name, and its module in src/.

/** What users import. */
export const ENTRIES = { index: 'index', cli: 'cli/index', code: 'code/index', etcd: 'etcd/index', ui: 'ui/index' };

/** What is loaded when it is first needed. The source marks each such place with a relative `require`. */
export const LAZY = {
  hosts: 'locate/hosts/index',
  jsonc: 'formats/json/jsonc',
  yaml: 'formats/yaml/read',
  toml: 'formats/toml/read',
  'toml-positions': 'formats/toml/outline',
  loaders: 'layers/files/loaders',
  variables: 'layers/variables/index',
  expansion: 'layers/expansion/index',
  ajv: 'schema/json-schema/thorough',
  'standard-schema': 'schema/standard/rules',
  recovery: 'resolve/recovery/index',
  save: 'save/calls',
  watch: 'watch/watch',
  explain: 'explain/index',
};
