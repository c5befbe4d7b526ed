import { type ComponentProps, type ReactNode, useId } from "react";

interface TextAreaProps extends Omit<ComponentProps<"textarea">, "onChange"> {
  label: string;
  onChange(value: string): void;
  hint?: string;
  error?: string;
}

export function TextArea({ label, onChange, hint, error, rows = 2, ...rest }: TextAreaProps): ReactNode {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className="flex min-w-0 flex-col gap-1">
      <label htmlFor={id} className="font-medium text-xs">
        {label}
      </label>
      <textarea
        {...rest}
        id={id}
        rows={rows}
        spellCheck={false}
        aria-invalid={Boolean(error)}
        aria-describedby={note && `${id}-note`}
        onChange={(event) => onChange(event.target.value)}
        className="input h-auto w-full py-1.5 font-mono text-[13px] aria-invalid:border-bad"
      />
      {note && (
        <p id={`${id}-note`} role={error && "alert"} className={error ? "text-bad text-xs" : "text-muted text-xs"}>
          {note}
        </p>
      )}
    </div>
  );
}
