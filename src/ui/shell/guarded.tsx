import { Component, type ComponentType, type ReactNode } from "react";
import { messageOf } from "../../protocol/failure.ts";
import { Button } from "../controls/button.tsx";
import { ProblemNote } from "../controls/note.tsx";

type Load<Props> = () => Promise<{ default: ComponentType<Props> }>;

let retries = 0;

/** A browser may remember that a file failed to load, and never ask again. Under another URL, it does. */
async function loadAfresh<Props>(load: Load<Props>): ReturnType<Load<Props>> {
  try {
    return await load();
  } catch (error) {
    const url = messageOf(error).match(/https?:\S+\.js$/)?.[0];
    if (!url?.startsWith(`${location.origin}/`)) throw error;
    return import(/* @vite-ignore */ `${url}?retry=${++retries}`);
  }
}

/**
 * A part of the page that is loaded when it is first shown. If it cannot be, or crashes, the rest lives on.
 * React's own `lazy` would hold each part back for 300 ms, however soon it has arrived.
 */
export function guarded<Props extends object>(name: string, load: Load<Props>): ComponentType<Props> {
  let Part: ComponentType<Props> | undefined;
  return class Boundary extends Component<Props, { error?: string; retried?: true }> {
    override state: { error?: string; retried?: true } = {};

    static getDerivedStateFromError(error: unknown): { error: string } {
      return { error: messageOf(error) };
    }

    override componentDidMount(): void {
      if (!Part) this.showOnceLoaded(load());
    }

    async showOnceLoaded(loading: ReturnType<Load<Props>>): Promise<void> {
      try {
        Part = (await loading).default;
        this.forceUpdate();
      } catch (error) {
        this.setState({ error: messageOf(error) });
      }
    }

    retry(): void {
      this.setState({ error: undefined, retried: true });
      if (!Part) this.showOnceLoaded(loadAfresh(load));
    }

    override render(): ReactNode {
      const { error, retried } = this.state;
      if (error === undefined) return Part && <Part {...this.props} />;
      const advice = retried
        ? "It failed again. Reloading the page may fix it, but ends the connection and empties the traffic log."
        : "The link and the rest of the console still work.";
      return (
        <div className="min-w-0 p-3">
          <ProblemNote
            problem={{
              kind: "failed",
              message: /fetch|dynamically imported|importing a module/i.test(error)
                ? `${name} failed to load. The server of this page may be out of reach.`
                : `${name} failed: ${error}`,
              advice,
            }}
            actions={
              <Button size="small" onClick={() => this.retry()}>
                Try again
              </Button>
            }
          />
        </div>
      );
    }
  };
}
