import type { JsonObject } from "@fcc/fhir";
import { cloneDeep, isEqual } from "../copy/clone.ts";
import { type Internal, replace, sushiModule } from "../copy/modules.ts";
import { addressOf } from "./element-search.ts";

// SUSHI copies every element of a snapshot deeply, several times for each profile and each instance. Here copies
// share their bulky properties until a caret rule edits one.

const { ElementDefinition, ElementDefinitionType, PROPS_AND_UNDERPROPS } = sushiModule("fhirtypes/ElementDefinition");
const { StructureDefinition } = sushiModule("fhirtypes");
const common = sushiModule("fhirtypes/common");
const element = ElementDefinition.prototype;

const choice = /^(_?(?:defaultValue|fixed|pattern|minValue|maxValue))[A-Z]/;
const ranks = new Map<string, number>();

/** A property's place in an ElementDefinition, or -1 for SUSHI's own. */
function rankOf(key: string): number {
  let rank = ranks.get(key);
  if (rank === undefined) {
    const stem = choice.exec(key)?.[1];
    rank = PROPS_AND_UNDERPROPS.indexOf(stem ? `${stem}[x]` : key) as number;
    ranks.set(key, rank);
  }
  return rank;
}

/** The FHIR properties of an element by rank, with gaps. Of a choice, SUSHI sees only the first. */
function propertiesOf(source: Internal): (string | undefined)[] {
  const properties = new Array(PROPS_AND_UNDERPROPS.length).fill(undefined);
  properties[0] = "id";
  for (const key in source) {
    const rank = rankOf(key);
    if (rank > 0) properties[rank] ??= key;
  }
  return properties;
}

const assigned = /^(fixed|pattern)/;

function copyType(type: Internal): Internal {
  const copy = { __proto__: ElementDefinitionType.prototype, ...type };
  if (type.profile) copy.profile = type.profile.slice();
  if (type.targetProfile) copy.targetProfile = type.targetProfile.slice();
  return copy;
}

/** Only a new slice's types are changed in place while an instance is exported. */
replace(
  element,
  "addSlice",
  (stock) =>
    function (...args) {
      const slice = stock.apply(this, args);
      if (slice.isOutline) slice.type &&= slice.type.map(copyType);
      return slice;
    },
);

/** As much of an element as it takes to export an instance. All have one shape, which keeps SUSHI's code fast. */
function Outline(this: Internal, source: Internal): void {
  this._privateId = source._privateId;
  this.address = source.address;
  this.path = source.path;
  this.sliceName = source.sliceName;
  this.slicing = source.slicing && cloneDeep(source.slicing);
  this.min = source.min;
  this.max = source.max;
  this.base = source.base;
  this.contentReference = source.contentReference;
  this.type = source.type;
  this.structDef = this.treeParent = this.treeChildren = this.treeSlices = undefined;
  this.hasValue = source.hasValue;
  if (source.hasValue) for (const key in source) if (assigned.test(key)) this[key] = cloneDeep(source[key]);
}
Outline.prototype = Object.create(element, { isOutline: { value: true } });

const outlineOf = (source: Internal): Internal => new (Outline as Internal)(source);

/** A copy that belongs to no tree. Only what SUSHI changes in place without a caret rule is not shared. */
function copyOf(source: Internal): Internal {
  const copy: Internal = { __proto__: element, ...source };
  copy.structDef = copy.treeParent = copy.treeChildren = copy.treeSlices = copy._original = undefined;
  if (source.edited) {
    copy._edStructureDefinition = undefined;
    return cloneDeep(copy);
  }
  if (source.type) copy.type = source.type.map(copyType);
  if (source.slicing) copy.slicing = cloneDeep(source.slicing);
  if (source.extension) copy.extension = source.extension.slice();
  if (source.modifierExtension) copy.modifierExtension = source.modifierExtension.slice();
  if (source.base && !source.path.includes(".")) copy.base = { ...source.base };
  if (source.hasValue) for (const key in source) if (assigned.test(key)) copy[key] = cloneDeep(source[key]);
  return copy;
}

function stopSharing(target: Internal): void {
  if (!target || target.edited) return;
  for (const key in target) if (rankOf(key) > 0 || key === "_replacementProps") target[key] = cloneDeep(target[key]);
  target.edited = true;
}

element.clone = function (clearOriginal = true): Internal {
  const copy = this.isOutline ? outlineOf(this) : copyOf(this);
  copy.structDef = this.structDef;
  if (!clearOriginal && this._original) copy._original = copyOf(this._original);
  return copy;
};

// Only the definition under export needs a differential.
replace(
  StructureDefinition.prototype,
  "captureOriginalElements",
  (stock) =>
    function () {
      this.tracksChanges = true;
      stock.call(this);
    },
);

element.captureOriginal = function (): void {
  if (this.structDef?.tracksChanges) this._original = copyOf(this);
};

replace(
  element,
  "setInstancePropertyByPath",
  (stock) =>
    function (...args) {
      stopSharing(this);
      stopSharing(this._original);
      stock.apply(this, args);
    },
);

replace(
  element,
  "assignFHIRValue",
  (stock) =>
    function (...args) {
      this.hasValue = true;
      stock.apply(this, args);
    },
);

for (const [method, list] of [
  ["applyConstraint", "constraint"],
  ["applyMapping", "mapping"],
] as const) {
  replace(
    element,
    method,
    (stock) =>
      function (...args) {
        this[list] &&= this[list].slice();
        return stock.apply(this, args);
      },
  );
}

// Clean-up has nothing to do in an element that no rule gave a value.
replace(common, "replaceField", (stock) => (object, matches, change, skips) => {
  if (object instanceof StructureDefinition && object.tracksChanges !== true) return;
  if (object instanceof ElementDefinition) {
    if (!object.edited && !object.hasValue) return;
    stopSharing(object);
  }
  stock(object, matches, change, skips);
});

const blank = new ElementDefinition();

function read(json: Internal): Internal {
  const made: Internal = {
    __proto__: element,
    ...blank,
    structDef: undefined,
    treeParent: undefined,
    treeChildren: undefined,
    treeSlices: undefined,
    _original: undefined,
  };
  for (const key of propertiesOf(json)) {
    if (key === undefined || json[key] === undefined) continue;
    made[key] = key === "type" ? json.type.map(ElementDefinitionType.fromJSON) : cloneDeep(json[key]);
    if (assigned.test(key)) made.hasValue = true;
  }
  return made;
}

const templates = new WeakMap<JsonObject, Internal>();

const outlines = new WeakMap<JsonObject, Internal>();

function readOutline(json: Internal): Internal {
  const type = json.type?.map(ElementDefinitionType.fromJSON);
  const hasValue = Object.keys(json).some((key) => assigned.test(key));
  const source = {
    ...json,
    _privateId: json.id ?? "",
    address: addressOf(json.id ?? ""),
    path: json.path ?? "",
    type,
    hasValue,
  };
  return outlineOf(source);
}

ElementDefinition.fromJSON = (json: JsonObject, whole: boolean): Internal =>
  whole
    ? copyOf(templates.getOrInsertComputed(json, read))
    : outlineOf(outlines.getOrInsertComputed(json, readOutline));

interface Skeleton {
  definition: Internal;
  /** The position of each element's parent. */
  parents: number[];
}

const skeletons = new WeakMap<JsonObject, Skeleton>();

// Each instance needs a profile of its own to unfold. Copying a tree is much quicker than finding it again.
replace(StructureDefinition, "fromJSON", (stock) => (json: JsonObject, whole?: boolean) => {
  if (whole) return stock(json, whole);
  const { definition, parents } = skeletons.getOrInsertComputed(json, () => {
    const made = stock(json, false);
    const positions = new Map<Internal, number>(made.elements.map((item: Internal, at: number) => [item, at]));
    return {
      definition: made,
      parents: made.elements.map(({ treeParent }: Internal) => positions.get(treeParent) ?? -1),
    };
  });
  const copy = Object.assign(Object.create(StructureDefinition.prototype), definition);
  copy.requiredPaths &&= new Set(copy.requiredPaths);
  copy.unfoldedPaths &&= new Set(copy.unfoldedPaths);
  const elements: Internal[] = definition.elements.map(outlineOf);
  elements.forEach((added, at) => {
    const parent = elements[parents[at] as number];
    added.structDef = copy;
    added.treeParent = parent;
    if (!parent) return;
    if (parent.treeChildren) parent.treeChildren.push(added);
    else parent.treeChildren = [added];
    if (added.address.step === added.address.name) return;
    if (parent.treeSlices) parent.treeSlices.push(added);
    else parent.treeSlices = [added];
  });
  copy.elements = elements;
  return copy;
});

const references = [new WeakMap<JsonObject, Internal>(), new WeakMap<JsonObject, Internal>()] as const;

/** A definition that is only copied from, into the one that `reader` belongs to. */
StructureDefinition.toCopyFrom = (json: JsonObject, reader: Internal): Internal =>
  references[reader.isOutline ? 0 : 1].getOrInsertComputed(json, () =>
    StructureDefinition.fromJSON(json, !reader.isOutline),
  );

element.toJSON = function (): JsonObject {
  const json: JsonObject = {};
  for (const key of propertiesOf(this)) {
    if (key === undefined || this[key] === undefined) continue;
    if (key === "type") json.type = this.type.map((type: Internal) => type.toJSON());
    else json[key] = this.edited ? cloneDeep(this[key]) : this[key];
  }
  return json;
};

element.hasDiff = function (): boolean {
  const original = this._original ?? blank;
  const [own, earlier] = [propertiesOf(this), propertiesOf(original)];
  for (let rank = 0; rank < own.length; rank++) {
    const key = own[rank] ?? earlier[rank];
    if (key !== undefined && !isEqual(this[key], original[key])) return true;
  }
  return (
    Boolean(this.sliceName || this.getSlices().length > 0) && this.children().some((child: Internal) => child.hasDiff())
  );
};
