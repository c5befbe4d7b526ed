import { X } from "lucide-react";
import type { ReactNode } from "react";
import { GROUP_LIMIT, groupAddress } from "../../../device/network/names.ts";
import { Button } from "../../controls/button.tsx";
import { Card, Empty } from "../../controls/card.tsx";
import { TextField } from "../../controls/fields.tsx";
import { useForm } from "../../controls/form.ts";
import { ProblemNote } from "../../controls/note.tsx";
import { useMirror, useWhyOffline } from "../../state/module.ts";
import { useProcedure } from "../../state/procedure.ts";

export function MulticastCard(): ReactNode {
  const { groups = [], complete } = useMirror((mirror) => mirror.network);
  const join = useProcedure("joinGroup", "groups");
  const leave = useProcedure("leaveGroup", "groups");
  const why = useWhyOffline() ?? (join.running && "Wait for the running step.");
  const form = useForm("network multicast card", { address: { label: "Group", read: groupAddress } });
  const isFull = groups.length >= GROUP_LIMIT;
  const buttons = (
    <>
      <Button type="submit" why={why || (isFull && `The module can be in ${GROUP_LIMIT} groups. Leave one first.`)}>
        Join
      </Button>
      {!complete && (
        <Button why={why} onClick={form.submit(async (input) => (await leave.run(input)) && form.reset())}>
          Leave
        </Button>
      )}
    </>
  );
  return (
    <Card title="Multicast groups">
      {groups.length > 0 ? (
        <ul aria-label="Groups" className="flex flex-wrap gap-1.5">
          {groups.map((address) => (
            <li translate="no" key={address} className="flex items-center rounded-md bg-raised pl-2 font-mono text-xs">
              {address}
              <Button
                size="small"
                look="quiet"
                icon={X}
                aria-label={`Leave ${address}`}
                why={why}
                onClick={() => leave.run({ address })}
              />
            </li>
          ))}
        </ul>
      ) : (
        <Empty>
          {complete
            ? "No group is joined."
            : "None joined in this console. The module cannot list the groups that it joined earlier."}
        </Empty>
      )}
      <form onSubmit={form.submit(async (input) => (await join.run(input)) && form.reset())}>
        <TextField
          {...form.field("address")}
          mono
          placeholder="224.0.0.100"
          hint={`Up to ${GROUP_LIMIT}, besides 224.0.0.1. Those above 224.0.0.254 need SDK 1.2.`}
          after={buttons}
        />
      </form>
      <ProblemNote problem={join.problem} />
    </Card>
  );
}
