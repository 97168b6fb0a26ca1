import type { Plugin } from "@fcc/core";

export default function (): Plugin {
  return { name: "site" };
}
