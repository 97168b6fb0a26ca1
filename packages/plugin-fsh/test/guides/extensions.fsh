Alias: $Absent = http://hl7.org/fhir/StructureDefinition/data-absent-reason
Alias: $Fmm = http://hl7.org/fhir/StructureDefinition/structuredefinition-fmm

Extension: Colour
Id: colour
Title: "Colour"
Description: """
    A colour.

      Indented "and quoted".
  """
Context: Patient, Patient.contact, "%resource.active", Tagged.contact
* ^extension[$Fmm].valueInteger = 2
* value[x] only code or Coding
* value[x] 1..

Extension: Journey
Context: Colour, Patient.name.given
* extension contains origin 1..1 MS and stop 0..* and Colour named colour 0..1
* extension[origin].value[x] only string
* extension[origin] ^short = "Where from"
* extension[stop].extension contains place 1..1 and hours 0..1
* extension[stop].extension[place].value[x] only Address
* extension[stop].extension[place].valueAddress.country = "NO"
* extension[stop].extension[hours].value[x] only decimal

Extension: LongJourney
Parent: Journey
Context: Journey.extension[stop]
* extension[stop] 2..

Extension: Refused
* . ?!
* . ^isModifierReason = "It negates"
* valueBoolean = true
* valueBoolean 1..1

Extension: Tree
* extension contains label 1..1 and Tree named branch 0..*
* extension[label].value[x] only string

Profile: Tagged
Parent: Patient
* extension contains Colour named colour 1..1 and Journey named journey 0..* and patient-birthPlace named born 0..1
* extension[colour].valueCode MS
* extension[journey].extension[origin].valueString ^maxLength = 20
* modifierExtension contains Refused named refused 0..1
* birthDate.extension contains patient-birthTime named time 0..1 and $Absent named absent 0..1
* name.given.extension contains Colour named colour 0..1
* contact.extension contains LongJourney named trip 0..1
* gender ^extension[Colour].valueCode = #red
* gender ^short.extension[translation].extension[lang].valueCode = #nb
* gender ^short.extension[translation].extension[content].valueString = "Kjønn"
* active TU
* address N SU

Instance: tagged
InstanceOf: Tagged
* extension[journey][+].extension[origin].valueString = "Oslo"
* extension[journey][=].extension[stop][+].extension[place].valueAddress.city = "Bodø"
* extension[journey][=].extension[stop][=].extension[hours].valueDecimal = 1.5
* extension[journey][=].extension[stop][+].extension[place].valueAddress.city = "Alta"
* extension[Journey][+].extension[origin].valueString = "Bergen"
* extension[Journey][=].extension[colour].valueCode = #blue
* extension[http://example.org/fhir/StructureDefinition/colour].valueCode = #green
* extension[born].valueAddress.city = "Moss"
* modifierExtension[refused].valueBoolean = true
* birthDate = 1980-01-01
* birthDate.extension[time].valueDateTime = "1980-01-01T10:00:00Z"
* name.given[0] = "A"
* name.given[2] = "C"
* name.given[1].extension[colour].valueCoding = http://example.org/c#red
* name.given[2].id = "c"
* gender.extension[$Absent].valueCode = #unknown

Instance: plain
InstanceOf: Patient
* meta.profile[0] = Canonical(Tagged)
* meta.profile[0].extension[Colour].valueCode = #red
* extension[0].url = "http://example.org/first"
* extension[0].valueInteger = 1
* extension[Colour].valueCode = #red
* extension[+] = ready
* extension[Tree].extension[label].valueString = "root"
* extension[Tree].extension[branch].extension[label].valueString = "twig"
* deceasedBoolean.extension[$Absent].valueCode = #masked
* multipleBirthInteger = 2
* multipleBirthInteger.extension[Colour].valueCode = #grey
* contact
  * extension[LongJourney].extension[origin].valueString = "Home"
  * extension[LongJourney].extension[stop][1].extension[hours].valueDecimal = 2
  * name.text = "Kin"

Instance: ready
InstanceOf: Colour
Usage: #inline
* valueCode = #white

Instance: sparse
InstanceOf: Tagged
* extension[colour] = ready
* contact.extension[trip].extension[origin].valueString = "Here"
