import { Eye, EyeOff } from "lucide-react";
import { type ComponentProps, type ReactNode, useId, useState } from "react";
import { Button } from "./button.tsx";
import { Labelled, type Labels } from "./labelled.tsx";

interface TextFieldProps extends Labels, Omit<ComponentProps<"input">, "onChange" | "value"> {
  value: string;
  onChange(value: string): void;
  mono?: boolean;
  /** Stands to the right of the input. */
  after?: ReactNode;
}

export function TextField({
  label,
  hint,
  error,
  className,
  onChange,
  mono,
  after,
  ...input
}: TextFieldProps): ReactNode {
  return (
    <Labelled {...{ label, hint, error, className }}>
      {(control) => (
        <div className="flex gap-1">
          <input
            {...control}
            autoComplete="off"
            autoCapitalize="off"
            spellCheck={false}
            onChange={(event) => onChange(event.target.value)}
            className={`input w-full aria-invalid:border-bad ${mono ? "font-mono text-[13px]" : ""}`}
            {...input}
          />
          {after}
        </div>
      )}
    </Labelled>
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

interface SelectFieldProps<Value> extends Labels {
  value: Value;
  options: readonly (readonly [value: Value, label: string])[];
  onChange(value: NoInfer<Value>): void;
}

export function SelectField<Value extends string | number>({
  value,
  options,
  onChange,
  ...labels
}: SelectFieldProps<Value>): ReactNode {
  return (
    <Labelled {...labels}>
      {(control) => (
        <select
          {...control}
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
      )}
    </Labelled>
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
