import type { ReactNode } from "react";

interface ModalProps {
  label: string;
  onClose(): void;
  className?: string;
  children: ReactNode;
}

function open(dialog: HTMLDialogElement | null): void {
  if (!dialog || dialog.open) return;
  dialog.showModal();
  // The browser would choose the first element that can take the focus, which in the palette is its frame.
  dialog.querySelector("input")?.focus();
}

/** Open for as long as it is rendered. */
export function Modal({ label, onClose, className = "", children }: ModalProps): ReactNode {
  return (
    <dialog
      ref={open}
      aria-label={label}
      closedby="any"
      onClose={onClose}
      className={`mx-auto mt-[14vh] w-[min(34rem,calc(100vw-1.5rem))] rounded-lg border border-line bg-surface text-ink shadow-xl ${className}`}
    >
      {children}
    </dialog>
  );
}
