import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Control, Value } from '../protocol';
import { Input, type Naming, textOf } from './inputs';

interface CollectionProps<T> {
  readonly title: string;
  readonly item: Control;
  readonly value: T;
  readonly naming: Naming;
}

/** A button that removes its own row would leave the keyboard nowhere, so the focus goes to the row for adding. */
function RemoveButton({ what, disabled, onClick }: { what: string; disabled?: boolean; onClick(): void }): JSX.Element {
  return (
    <button
      type="button"
      class="icon"
      aria-label={`Remove ${what}`}
      disabled={disabled}
      onClick={({ currentTarget }) => {
        currentTarget.closest('fieldset')?.querySelector<HTMLElement>('.adding :is(input, select)')?.focus();
        onClick();
      }}
    >
      ×
    </button>
  );
}

export function List({
  title,
  item,
  value,
  naming,
  onCommit,
}: CollectionProps<Value[]> & { onCommit(list: Value[]): void }): JSX.Element {
  const { disabled, 'aria-invalid': invalid } = naming;
  const adding: Control = item.kind === 'switch' ? { kind: 'choice', choices: [true, false] } : item;
  return (
    <fieldset {...naming}>
      {value.map((one, index) => (
        <div class="member" key={index}>
          <Input
            control={item}
            value={one}
            naming={{ 'aria-label': `${title}, item ${index + 1}`, 'aria-invalid': invalid }}
            onCommit={(next) => onCommit(value.with(index, next))}
          />
          <button
            type="button"
            class="icon"
            aria-label={`Move ${textOf(one)} up`}
            disabled={!index}
            onClick={() => onCommit(value.toSpliced(index - 1, 2, one, value[index - 1] as Value))}
          >
            ↑
          </button>
          <RemoveButton what={textOf(one)} onClick={() => onCommit(value.toSpliced(index, 1))} />
        </div>
      ))}
      {!disabled && (
        <div class="member adding" key="adding">
          <Input
            control={adding}
            value={undefined}
            naming={{ 'aria-label': `Add to ${title}` }}
            placeholder="Add an item"
            onCommit={(next) => onCommit([...value, next])}
          />
        </div>
      )}
    </fieldset>
  );
}

interface AddingProps {
  readonly title: string;
  readonly item?: Control;
  /** It resolves to whether the entry was saved. */
  onAdd(key: string, value: Value): Promise<boolean>;
}

/** A new key and its value, which is read as JSON unless it has to be text. */
export function NewEntry({ title, item, onAdd }: AddingProps): JSX.Element {
  const [[key, text], setEntry] = useState(['', '']);
  const first = useRef<HTMLInputElement>(null);
  async function add(event: Event): Promise<void> {
    event.preventDefault();
    let value: Value = text;
    try {
      if (item?.kind !== 'text' && item?.kind !== 'path') value = JSON.parse(text);
    } catch {
      // It is text, then.
    }
    if (!(await onAdd(key, value))) return;
    setEntry(['', '']);
    first.current?.focus();
  }
  return (
    <form class="member adding" onSubmit={add}>
      <input
        type="text"
        class="name"
        ref={first}
        required
        aria-label={`New key in ${title}`}
        placeholder="New key"
        value={key}
        onInput={({ currentTarget }) => setEntry([currentTarget.value, text])}
      />
      <input
        type="text"
        aria-label={`New value in ${title}`}
        placeholder="Value"
        value={text}
        onInput={({ currentTarget }) => setEntry([key, currentTarget.value])}
      />
      <button type="submit">Add</button>
    </form>
  );
}

interface MapProps extends CollectionProps<Record<string, Value>>, Pick<AddingProps, 'onAdd'> {
  /** Without a value, the entry is removed. */
  onCommit(key: string, value?: Value): void;
  onMalformed(key: string, text: string, reason: string): void;
  /** The entry whose text is not valid JSON. */
  readonly rawKey?: string;
}

export function Entries({ title, item, value, naming, rawKey, onCommit, onAdd, onMalformed }: MapProps): JSX.Element {
  return (
    <fieldset {...naming}>
      {Object.entries(value).map(([key, one]) => (
        <div class="member" key={key}>
          <code class="name">{key}</code>
          <Input
            control={item}
            value={one}
            isRaw={key === rawKey}
            naming={{ 'aria-label': `${title}, ${key}`, 'aria-invalid': naming['aria-invalid'] }}
            onCommit={(next) => onCommit(key, next)}
            onMalformed={(text, reason) => onMalformed(key, text, reason)}
          />
          <RemoveButton what={key} onClick={() => onCommit(key)} />
        </div>
      ))}
      {!naming.disabled && <NewEntry title={title} item={item} onAdd={onAdd} />}
    </fieldset>
  );
}
