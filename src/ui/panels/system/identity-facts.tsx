import type { ReactNode } from "react";
import { Fact } from "../../controls/facts.tsx";
import { useMirror } from "../../state/module.ts";

export function IdentityFacts(): ReactNode {
  const { model, sdk, mac, firmware } = useMirror((mirror) => mirror.identity);
  return (
    <>
      <Fact name="Model">{model && `${model}${sdk ? `, SDK ${sdk}` : ""}`}</Fact>
      <Fact name="MAC" mono>
        {mac}
      </Fact>
      <Fact name="Firmware">
        {firmware ? (
          `${firmware.version} ${firmware.revision ?? ""}`
        ) : (
          <span className="text-muted italic">unknown until the module is reset</span>
        )}
      </Fact>
    </>
  );
}
