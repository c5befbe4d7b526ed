import type { ComponentProps, ReactNode } from "react";
import { Labelled, type Labels } from "./labelled.tsx";

interface TextAreaProps extends Labels, Omit<ComponentProps<"textarea">, "onChange"> {
  onChange(value: string): void;
  /** Shows dots for what is typed. */
  masked?: boolean;
}

export function TextArea({ label, hint, error, className, onChange, masked, ...rest }: TextAreaProps): ReactNode {
  return (
    <Labelled {...{ label, hint, error, className }}>
      {(control) => (
        <textarea
          rows={2}
          autoComplete="off"
          spellCheck={false}
          {...rest}
          {...control}
          onChange={(event) => onChange(event.target.value)}
          className={`input h-auto w-full py-1.5 font-mono text-[13px] aria-invalid:border-bad ${masked ? "[-webkit-text-security:disc]" : ""}`}
        />
      )}
    </Labelled>
  );
}
