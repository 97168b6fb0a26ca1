import type { Part, Subpage, View } from "./view.ts";

/** By resource type. A type without a view shows its narrative. */
export const views: Record<string, View<never>> = {};

/** By resource type, in the order of their tabs. */
export const subpages: Record<string, Subpage<never>[]> = {};

/** By resource type, then by the IG Publisher's name for the part. */
export const parts: Record<string, Record<string, Part<never>>> = {};
