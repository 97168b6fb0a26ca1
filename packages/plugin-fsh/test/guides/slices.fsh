Alias: $LNC = http://loinc.org
Alias: $UCUM = http://unitsofmeasure.org
Alias: $CAT = http://example.org/categories

Profile: Panel
Parent: Observation
Title: "Panel"
* status = #final (exactly)
* category ^slicing.discriminator.type = #pattern
* category ^slicing.discriminator.path = "$this"
* category ^slicing.rules = #open
* category contains lab 1..1 MS and area 0..2
* category[lab] = $CAT#lab
* category[area] from http://example.org/areas (extensible)
* code.coding ^slicing.discriminator.type = #value
* code.coding ^slicing.discriminator.path = "system"
* code.coding ^slicing.rules = #open
* code.coding contains loinc 1..1 and local 0..*
* code.coding[loinc].system = "http://loinc.org"
* code.coding[loinc].code 1..
* code.coding[local].system = "http://example.org/local"
* effective[x] only dateTime or Period
* effectivePeriod.start 1..1
* performer only Reference(Practitioner or Organization)
* performer[Practitioner] only Reference(Doctor)
* component ^slicing.discriminator.type = #pattern
* component ^slicing.discriminator.path = "code"
* component ^slicing.rules = #open
* component.interpretation MS
* component contains pressure 0..* and pulse 1..1 and note 0..1
* component[pressure].code = $LNC#1-1
* component[pressure].value[x] only Quantity
* component[pressure].valueQuantity.system = $UCUM
* component[pressure].valueQuantity.system 1..1
* component[pulse].code = $LNC#2-2 "Pulse"
* component[pulse].valueQuantity.code = #/min
* component[pulse].valueString MS
* component[note].code = $LNC#3-3
* component[note].value[x] only string or CodeableConcept
* component[note].referenceRange.text 1..1
* component.dataAbsentReason 0..0
* component.code.text MS

Profile: Doctor
Parent: Practitioner
* name 1..
* name.given ^slicing.discriminator.type = #value
* name.given ^slicing.discriminator.path = "$this"
* name.given ^slicing.rules = #open
* name.given contains first 1..1 and second 0..1
* name.given[first] = "Doc"
* identifier ^slicing.discriminator.type = #value
* identifier ^slicing.discriminator.path = "system"
* identifier ^slicing.rules = #closed
* identifier contains licence 2..2 and badge 0..1
* identifier[licence].system = "http://example.org/licence"
* identifier[licence].type = $CAT#licence
* identifier[licence].type 1..1
* identifier[badge].system = "http://example.org/badge"

Profile: Resliced
Parent: Panel
* component[pressure] contains high 1..1 and low 0..2
* component[pressure][high].code = $LNC#1-1
* component[pressure][high].interpretation = $CAT#high
* component[pressure][high].interpretation 1..1
* component[pressure/low].valueQuantity.unit = "mm"
* component[pressure][low] contains lowest 0..1
* component[pressure][low][lowest].valueQuantity.comparator = #<
* component[pulse].value[x] 1..1
* component.referenceRange ^slicing.discriminator.type = #pattern
* component.referenceRange ^slicing.discriminator.path = "type"
* component.referenceRange ^slicing.rules = #open
* component.referenceRange contains normal 0..1
* component.referenceRange[normal].type = $CAT#normal
* component[note].referenceRange[normal].low MS
* component[pulse].referenceRange[normal].high 1..1
* value[x] only Quantity or string or boolean
* valueQuantity MS
* valueQuantity = $UCUM#mg
* value[x][valueQuantity].value 1..1
* value[x].id MS
* category[area] 1..1
* component 2..9

Profile: Pressure
Parent: http://hl7.org/fhir/StructureDefinition/bp
* component[SystolicBP].valueQuantity.value ^maxValueDecimal = 300.5
* component contains mean 0..1
* component[mean].code = $LNC#8478-0
* component[mean].value[x] only Quantity
* component.interpretation 0..1

Instance: doctor
InstanceOf: Doctor
* name.given[second] = "Two"
* name.given[second].extension[0].url = "http://example.org/initial"
* name.given[second].extension[0].valueString = "T"
* identifier[badge].value = "b"
* identifier[licence][0].value = "1"
* identifier[licence][1].value = "2"

Instance: panel
InstanceOf: Panel
* code.coding[local][+].code = #a
* code.coding[local][+].code = #b
* code.coding[local][=].display = "B"
* code.coding[loinc].code = #0-0
* category[area] = $CAT#north
* effectivePeriod.start = "2020-01-01"
* performer = Reference(doctor) "Doctor"
* component[note].valueString = "calm"
* component[note].referenceRange.text = "any"
* component[pressure][+].valueQuantity = 120.5 'mm[Hg]' "mmHg"
* component[pressure][+].valueQuantity.value = 80
* component[pulse].valueQuantity.value = 60

Instance: resliced
InstanceOf: Resliced
* code.coding[loinc] = $LNC#0-0
* category[area] = $CAT#south
* valueQuantity.value = 5
* component[pressure][low][+].valueQuantity.value = 1
* component[pressure][low][lowest].valueQuantity.value = 0
* component[pressure/high].valueQuantity.value = 2
* component[pulse].valueString = "quick"
* component[pulse].referenceRange[normal].high.value = 90

Instance: by-index
InstanceOf: Panel
* code.coding[0].code = #0-0
* category[1] = $CAT#lab
* component[1].code = $LNC#9-9
* component[1].valueBoolean = true
* component[+].code = $LNC#2-2 "Pulse"
* effectiveDateTime = 2020-02-02

Instance: pressure
InstanceOf: Pressure
* status = #final
* subject.reference = "Patient/1"
* effectiveDateTime = "2020"
* component[mean].valueQuantity = 90 'mm[Hg]'
* component[DiastolicBP].valueQuantity.value = 70
* component[DiastolicBP].valueQuantity.unit = "mmHg"
* component[SystolicBP].valueQuantity = 110 'mm[Hg]' "mmHg"
