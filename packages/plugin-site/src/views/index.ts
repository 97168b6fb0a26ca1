import type { View } from "./view.ts";

/** By resource type. A type without a view shows its narrative. */
export const views: Record<string, View<never>> = {};
