import { Eye, EyeOff } from "lucide-react";
import { type ComponentProps, type ReactNode, useId, useState } from "react";
import { Button } from "./button.tsx";

interface TextFieldProps extends Omit<ComponentProps<"input">, "onChange" | "value"> {
  label: string;
  value: string;
  onChange(value: string): void;
  hint?: string;
  error?: string;
  mono?: boolean;
  /** Stands to the right of the input. */
  after?: ReactNode;
}

export function TextField({
  label,
  onChange,
  hint,
  error,
  mono,
  after,
  className = "",
  ...input
}: TextFieldProps): ReactNode {
  const id = useId();
  return (
    <div className={`flex min-w-0 flex-col gap-1 ${className}`}>
      <label htmlFor={id} className="font-medium text-xs">
        {label}
      </label>
      <div className="flex gap-1">
        <input
          id={id}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          aria-invalid={error ? true : undefined}
          aria-describedby={error || hint ? `${id}-note` : undefined}
          onChange={(event) => onChange(event.target.value)}
          className={`input w-full aria-invalid:border-bad ${mono ? "font-mono text-[13px]" : ""}`}
          {...input}
        />
        {after}
      </div>
      {(error || hint) && (
        <p
          id={`${id}-note`}
          role={error ? "alert" : undefined}
          className={`text-xs ${error ? "text-bad" : "text-muted"}`}
        >
          {error ?? hint}
        </p>
      )}
    </div>
  );
}

export function PasswordField(props: TextFieldProps): ReactNode {
  const [shown, setShown] = useState(false);
  const toggle = (
    <Button
      look="quiet"
      icon={shown ? EyeOff : Eye}
      aria-label="Show what is typed"
      aria-pressed={shown}
      onClick={() => setShown(!shown)}
    />
  );
  return <TextField {...props} type={shown ? "text" : "password"} after={toggle} />;
}

interface SelectFieldProps<Value> {
  label: string;
  value: Value;
  options: readonly (readonly [value: Value, label: string])[];
  onChange(value: NoInfer<Value>): void;
  className?: string;
}

export function SelectField<Value extends string | number>({
  label,
  value,
  options,
  onChange,
  className = "",
}: SelectFieldProps<Value>): ReactNode {
  const id = useId();
  return (
    <div className={`flex min-w-0 flex-col gap-1 ${className}`}>
      <label htmlFor={id} className="font-medium text-xs">
        {label}
      </label>
      <select
        id={id}
        className="input"
        value={value}
        onChange={(event) => onChange(options[event.target.selectedIndex]?.[0] ?? value)}
      >
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

interface CheckFieldProps {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
  hint?: string;
}

export function CheckField({ label, checked, onChange, hint }: CheckFieldProps): ReactNode {
  const id = useId();
  return (
    <div className="flex items-start gap-2">
      <input
        id={id}
        type="checkbox"
        className="mt-0.5 size-4 shrink-0"
        checked={checked}
        aria-describedby={hint && `${id}-hint`}
        onChange={(event) => onChange(event.target.checked)}
      />
      <div>
        <label htmlFor={id}>{label}</label>
        {hint && (
          <p id={`${id}-hint`} className="text-muted text-xs">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}
