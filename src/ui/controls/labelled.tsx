import { type ReactNode, useId } from "react";

export interface Labels {
  label: string;
  hint?: string;
  error?: string;
  className?: string;
}

interface LabelledProps extends Labels {
  /** Gets the props that tie the control to its label and its note. */
  children(control: { id: string; "aria-invalid"?: true; "aria-describedby"?: string }): ReactNode;
}

/** A control with its label above, and its error or else its hint below. */
export function Labelled({ label, hint, error, className = "", children }: LabelledProps): ReactNode {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className={`flex min-w-0 flex-col gap-1 ${className}`}>
      <label htmlFor={id} className="font-medium text-xs">
        {label}
      </label>
      {children({ id, "aria-invalid": error ? true : undefined, "aria-describedby": note && `${id}-note` })}
      {note && (
        <p id={`${id}-note`} role={error && "alert"} className={`text-xs ${error ? "text-bad" : "text-muted"}`}>
          {note}
        </p>
      )}
    </div>
  );
}
