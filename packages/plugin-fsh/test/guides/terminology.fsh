Alias: $SCT = http://snomed.info/sct
Alias: Local = http://example.org/local#fragment

CodeSystem: Animals
Id: animals
Title: "Animals"
Description: "Escapes: \"quoted\", \\ and \u00e5\n"
* ^caseSensitive = true
* ^property[+].code = #legs
* ^property[=].type = #integer
* ^valueSet = Canonical(AllAnimals)
* ^extension[structuredefinition-fmm].valueInteger = 1
* #mammal "Mammal" "Has fur"
  * #cat "Cat"
    * ^property[+].code = #legs
    * ^property[=].valueInteger = 4
  * #"sea lion" "Sea lion" """
      Swims.
      """
* #mammal #cat #lynx
* #bird "Bird"
* #bird ^designation.value = "Fugl"
* #bird ^designation.use = $SCT#900000000000013009
* #a#b "Hash"

CodeSystem: Under_Scored
* ^content = #fragment
* ^version = "3"
* #one

ValueSet: AllAnimals
* ^immutable = true
* ^jurisdiction = urn:iso:std:iso:3166#NO "Norway"
* ^useContext.code = http://example.org/use#focus
* ^useContext.valueQuantity = 5 'a'
* codes from system Animals

ValueSet: Mixed
Id: mixed
* Animals#cat "Cat"
* Animals#"sea lion"
* include Animals#bird
  * ^designation.value = "Fugl"
* $SCT|20200131#1 "One"
* #2 "Two" from system $SCT and valueset AllAnimals
* Under_Scored#two
* include codes from valueset AllAnimals and http://example.org/other|1.0
* include codes from system $SCT where concept is-a #3 "Three" and display regex /^a b\/c/ and inactive exists false
* include codes from system Animals where concept descendant-of #mammal
* exclude Animals#lynx
* exclude codes from system $SCT where code in "4,5"
* Animals#cat ^designation[+].value = "Katt"
* Animals#cat ^designation[=].language = #nb

Instance: listed
InstanceOf: CodeSystem
Usage: #definition
* name = "Listed"
* status = #active
* content = #complete
* concept[+].code = #top
* concept[=].concept[+].code = #under

Instance: listed-all
InstanceOf: ValueSet
Usage: #definition
* status = #active
* compose.include.system = Canonical(listed)

Profile: Sighting
Parent: Observation
* code from Mixed (extensible)
* category from listed-all (preferred)
* method = Animals#cat
* bodySite from http://hl7.org/fhir/ValueSet/observation-codes|4.0.1 (example)
* valueQuantity = 3.25 Animals#bird "birds"

Instance: sighting
InstanceOf: Sighting
* status = ObservationStatus#final
* code = Animals|1.0#lynx "Lynx"
* code.coding[+] = listed#under
* code.coding[+].system = Local
* code.coding[=].code = #"two words"
* code.text = """Several
    lines"""
* method.text = "By eye"
* focus = Reference(Mixed)
* issued = "2020-01-01T00:00:00.000+01:00"
* component[+].code = Under_Scored#one
* component[=].valueRange.low = 1 $SCT#2 "units"
* component[+].code.text = "Rate"
* component[=].valueRatio = 1 : 128
