Logical: Vehicle
Id: vehicle
Title: "Vehicle"
Characteristics: #can-be-target
* plate 1..1 SU string "Plate" "The number plate"
* owner 0..* Reference(Patient or Organization) "Owner"
* size[x] 0..1 integer or Quantity "Size"
* part 0..* BackboneElement "Part" """A part"""
  * name 1..1 string "Name"
  * weight 0..1 SimpleQuantity "Weight"
  * part 0..* contentReference #vehicle.part "Smaller part"
* motor 0..1 Motor "Motor"
* fuel 0..1 code "Fuel"
* fuel from http://example.org/fuels (required)
* tows 0..1 Reference(Vehicle) "Tows"
* rules 0..1 Canonical(Questionnaire) "Rules"

Logical: Motor
Parent: Element
* power 1..1 decimal "Power"
* fitted 0..1 Reference(Vehicle) "Where it is"

Logical: Lorry
Parent: Vehicle
* axles 1..1 positiveInt "Axles"
* motor 1..1
* motor.power ^minValueDecimal = 0.5

Profile: SmallLorry
Parent: Lorry
* axles = 2
* part.name MS
* size[x] only integer

Resource: Parcel
Description: "A custom resource"
* label 1..1 string "Label"
* content 0..* BackboneElement "Content"
* content.item 1..1 CodeableConcept "Item"

Profile: Nested
Parent: Questionnaire
* item.item.text 1..1
* item.item.item 0..0
* item.item ^slicing.discriminator.type = #value
* item.item ^slicing.discriminator.path = "linkId"
* item.item ^slicing.rules = #open
* item.item contains intro 1..1
* item.item[intro].linkId = "intro"
* item.item[intro].type = #display

Profile: Milligrams
Parent: Quantity
* system 1..1
* system = "http://unitsofmeasure.org"
* code 1..1
* code = #mg

Profile: Short
Parent: string
* ^abstract = true
* value ^maxLength = 5

Profile: Dosed
Parent: Observation
* value[x] only Milligrams or Short
* referenceRange.low only SimpleQuantity
* component.referenceRange.text 1..1
* component.value[x] only Milligrams

Instance: lorry
InstanceOf: SmallLorry
* plate = "AB 1"
* sizeInteger = 3
* motor.power = 1.5e2
* part.name = "Cab"
* part.weight = 5 'kg'

Instance: parcel
InstanceOf: Parcel
* label = "Fragile"
* content.item = http://example.org/items#vase

Instance: nested
InstanceOf: Nested
* status = #draft
* item.linkId = "top"
* item.type = #group
* item.item[intro].text = "Hello"

Instance: dosed
InstanceOf: Dosed
* status = #final
* code.text = "Dose"
* valueQuantity.value = 2
* component.code.text = "Part"
* component.valueQuantity.value = -1
* component.referenceRange.text = "Low"
* component.referenceRange.age.low = 3 'a'

Instance: written-out
InstanceOf: StructureDefinition
Usage: #definition
* name = "WrittenOut"
* status = #draft
* kind = #resource
* abstract = false
* type = "Basic"
* baseDefinition = Canonical(Basic)
* derivation = #constraint
* differential.element[+].path = "Basic.code"
* differential.element[=].patternCodeableConcept = http://example.org/c#x
