export { type DiscriminatorStep, discriminatorSteps } from "./discriminator-path.ts";
export { ElementNode, upperBound } from "./element-node.ts";
export { differentialTree, isExtensionName, isSameElement, snapshotTree } from "./element-tree.ts";
export { matchesPattern } from "./pattern.ts";
