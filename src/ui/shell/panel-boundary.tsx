import { Component, type ReactNode } from "react";
import { messageOf } from "../../protocol/failure.ts";
import { Button } from "../controls/button.tsx";
import { ProblemNote } from "../controls/note.tsx";

/** Keeps a panel's crash from taking the link's controls and the other panels with it. */
export class PanelBoundary extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.error === undefined) return this.props.children;
    return (
      <div className="p-4">
        <ProblemNote
          problem={{
            kind: "failed",
            message: `This panel failed: ${this.state.error}`,
            advice: "The link and the other panels still work.",
          }}
          actions={
            <Button size="small" onClick={() => this.setState({ error: undefined })}>
              Try again
            </Button>
          }
        />
      </div>
    );
  }
}
