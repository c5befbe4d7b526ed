import { Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { SERVICE_LIMIT } from "../../../device/network/names.ts";
import type { Service } from "../../../device/network/state.ts";
import { printable } from "../../../protocol/text.ts";
import { Button } from "../../controls/button.tsx";
import { Card, Empty } from "../../controls/card.tsx";
import { ProblemNote } from "../../controls/note.tsx";
import { ProgressBar } from "../../controls/progress-bar.tsx";
import { Result } from "../../controls/result.tsx";
import { useMirror, useWhyOffline } from "../../state/module.ts";
import { lastOf } from "../../state/outdated.ts";
import { useProcedure } from "../../state/procedure.ts";
import { ActivityBadge } from "./activity-badge.tsx";
import { ServiceForm } from "./service-form.tsx";

/** The steps share a slot, so that one runs at a time and only the last one's failure shows. */
const SLOT = "services";

function ServiceRow({ service, why }: { service: Service; why: string | false }): ReactNode {
  const start = useProcedure("startService", SLOT);
  const stop = useProcedure("stopService", SLOT);
  const remove = useProcedure("removeService", SLOT);
  const { index, instance, type, protocol, port, attributes = [], status } = service;
  const name = instance ? printable(instance) : `Service ${index}`;
  const [verb, step] =
    status === "running" || status === "starting" ? (["Stop", stop] as const) : (["Start", start] as const);
  const kind = type ? `_${printable(type)}._${protocol === 0 ? "tcp" : "udp"} port ${port}` : "Not defined here";
  return (
    <li className="flex items-start gap-1 border-line border-b py-1.5">
      <div className="wrap-anywhere min-w-0 flex-1">
        <bdi translate="no" className="font-medium">
          {name}
        </bdi>{" "}
        <ActivityBadge {...service} />
        <p translate="no" className="font-mono text-muted text-xs">
          {[kind, ...attributes.map(printable)].join(" · ")}
        </p>
      </div>
      <Button size="small" aria-label={`${verb} ${name}`} why={why} onClick={() => step.run({ index })}>
        {verb}
      </Button>
      <Button
        size="small"
        look="quiet"
        icon={Trash2}
        aria-label={`Remove ${name}`}
        why={why}
        onClick={() => remove.run({ index })}
      />
    </li>
  );
}

export function ServicesCard(): ReactNode {
  const { services = [], complete } = useMirror((mirror) => mirror.network);
  const add = useProcedure("addService", SLOT);
  const removeAll = useProcedure("removeAllServices");
  const why = useWhyOffline() ?? ((add.running || removeAll.running) && "Wait for the running step.");

  return (
    <Card
      title="DNS-SD services"
      actions={
        <Button size="small" busy={removeAll.running} why={why} onClick={() => removeAll.run(undefined)}>
          Remove all
        </Button>
      }
    >
      {services.length > 0 ? (
        <ul aria-label="Services">
          {services.map((service) => (
            <ServiceRow key={service.index} service={service} why={why} />
          ))}
        </ul>
      ) : (
        <Empty>
          {complete
            ? "No service is defined."
            : "None added in this console. The module cannot list the services that were added earlier."}
        </Empty>
      )}
      {add.running && <ProgressBar label="Waiting for the module" progress={undefined} onCancel={add.cancel} />}
      <ProblemNote problem={lastOf(add, removeAll).problem} />
      <Result of={removeAll}>{(count) => `Services removed: ${count}.`}</Result>
      <ServiceForm
        why={
          why || (services.length >= SERVICE_LIMIT && `The module holds ${SERVICE_LIMIT} services. Remove one first.`)
        }
        onAdd={add.run}
      />
    </Card>
  );
}
