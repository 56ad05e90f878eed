import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Control, Value } from '../protocol';

/** What labels and describes a control, and whether it can be used. */
export interface Naming {
  readonly id?: string;
  readonly 'aria-label'?: string;
  readonly 'aria-labelledby'?: string;
  readonly 'aria-describedby'?: string;
  readonly 'aria-invalid'?: boolean;
  readonly disabled?: boolean;
}

export interface InputProps {
  readonly control: Control;
  readonly value: Value | undefined;
  readonly naming: Naming;
  readonly placeholder?: string;
  /** The value is text that is not valid JSON. */
  readonly isRaw?: boolean;
  /** `base` is the value that it had when the typing began. */
  onCommit(value: Value, base: Value | undefined): void;
  onMalformed?(text: string, reason: string): void;
}

export const textOf = (value: Value | undefined): string =>
  typeof value === 'string' ? value : value === undefined ? '' : JSON.stringify(value);

/** Text that is being typed. No change from outside touches it, until it is committed by blur or Enter. */
function useDraft(
  text: string,
  base: Value | undefined,
  isRefused: boolean | undefined,
  commit: (text: string, base: Value | undefined) => void,
) {
  const [draft, setDraft] = useState<{ text: string; base: Value | undefined }>();
  function finish(again: boolean): void {
    if (draft && (draft.text !== text || isRefused)) commit(draft.text, draft.base);
    else if (again && isRefused) commit(text, base);
    setDraft(undefined);
  }
  return {
    value: draft?.text ?? text,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      setDraft({ text: currentTarget.value, base: draft ? draft.base : base }),
    onBlur: () => finish(false),
    onKeyDown(event: KeyboardEvent): void {
      const isLineBreak = event.target instanceof HTMLTextAreaElement && !event.ctrlKey && !event.metaKey;
      if (event.key === 'Escape') setDraft(undefined);
      else if (event.key === 'Enter' && !isLineBreak && !event.isComposing) finish(true);
    },
  };
}

function Line({ control, value, naming, placeholder, onCommit }: InputProps): JSX.Element {
  const draft = useDraft(value === null ? '' : textOf(value), value, naming['aria-invalid'], (text, base) =>
    onCommit(control.kind === 'number' && text.trim() && Number.isFinite(Number(text)) ? Number(text) : text, base),
  );
  const shared = { ...naming, ...draft, placeholder, spellcheck: false, autocomplete: 'off' };
  // A number field would show a value that is not a number as empty, and a text field would drop line breaks.
  if (control.kind === 'number' && !Number.isNaN(Number(value ?? 0))) {
    return (
      <input type="number" {...shared} min={control.minimum} max={control.maximum} step={control.isWhole ? 1 : 'any'} />
    );
  }
  if (textOf(value).includes('\n')) return <textarea {...shared} rows={4} />;
  if (control.kind === 'secret') return <input type="password" {...shared} autocomplete="new-password" />;
  return <input type="text" {...shared} class={control.kind === 'path' ? 'code' : undefined} />;
}

function JsonField({ value, naming, placeholder, isRaw, onCommit, onMalformed }: InputProps): JSX.Element {
  const text = isRaw ? textOf(value) : (JSON.stringify(value, null, 2) ?? '');
  const draft = useDraft(text, value, naming['aria-invalid'], (typed, base) => {
    let parsed: Value;
    try {
      parsed = JSON.parse(typed);
    } catch (error) {
      return onMalformed?.(typed, `This is not valid JSON: ${(error as Error).message}`);
    }
    return onCommit(parsed, base);
  });
  const rows = Math.min(14, draft.value.split('\n').length);
  return (
    <textarea
      {...naming}
      {...draft}
      class="code"
      rows={rows}
      placeholder={placeholder ?? 'A value in JSON'}
      spellcheck={false}
    />
  );
}

function Choice({
  choices,
  value,
  naming,
  placeholder,
  onCommit,
}: InputProps & { choices: readonly Value[] }): JSX.Element {
  const chosen = choices.indexOf(value as Value);
  return (
    <select
      {...naming}
      onChange={({ currentTarget }) =>
        onCommit(choices[currentTarget.selectedIndex - (chosen < 0 ? 1 : 0)] as Value, value)
      }
    >
      {chosen < 0 && (
        <option value="" selected disabled>
          {value === undefined ? (placeholder ?? 'Not set') : textOf(value)}
        </option>
      )}
      {choices.map((choice, index) => (
        <option key={JSON.stringify(choice)} value={textOf(choice)} selected={index === chosen}>
          {textOf(choice) || '(empty)'}
        </option>
      ))}
    </select>
  );
}

/** The control for one value that is no list or map. */
export function Input(props: InputProps): JSX.Element {
  const { control, value, naming, onCommit } = props;
  if (control.kind === 'choice') return <Choice {...props} choices={control.choices} />;
  if (control.kind === 'json') return <JsonField {...props} />;
  if (control.kind !== 'switch') return <Line {...props} />;
  return (
    <input
      type="checkbox"
      role="switch"
      {...naming}
      checked={value === true}
      aria-checked={value === true}
      onChange={() => onCommit(value !== true, value)}
    />
  );
}
