Alias: $licence = https://example.org/fhir/practitioners/licence-number
Alias: $snomed = http://snomed.info/sct

ValueSet: Professions
Id: professions
Title: "Licensed professions"
Description: "The professions that the board licenses."
* ^experimental = false
* ^copyright = "This value set includes content from SNOMED CT, which is copyright of SNOMED International."
* $snomed#309343006 "Physician"
* $snomed#224535009 "Registered nurse"
* $snomed#46255001 "Pharmacist"

Extension: YearsOfExperience
Id: years-of-experience
Title: "Years of experience"
Description: "Whole years in practice since qualifying."
Context: Practitioner
* value[x] 1..1
* value[x] only unsignedInt

Invariant: name-1
Description: "A name has a family name and at least one given name."
Expression: "family.exists() and given.exists()"
Severity: #error

Profile: LicensedPractitioner
Parent: Practitioner
Id: licensed-practitioner
Title: "Licensed practitioner"
Description: "A practitioner with exactly one licence from the board."
* extension contains YearsOfExperience named experience 0..1 MS
* identifier ^slicing.discriminator.type = #value
* identifier ^slicing.discriminator.path = "system"
* identifier ^slicing.rules = #open
* identifier contains licence 1..1 MS
* identifier[licence].system 1..1
* identifier[licence].system = $licence (exactly)
* identifier[licence].value 1..1
* name 1..* MS
* name obeys name-1
* qualification.code MS
* qualification.code from Professions (required)

Profile: Supervisor
Parent: LicensedPractitioner
Id: supervisor
Title: "Supervisor"
Description: "A licensed practitioner with a qualification and at least five years of experience."
* extension[experience] 1..1
* extension[experience].value[x] ^minValueUnsignedInt = 5
* qualification 1..*

Instance: ada
InstanceOf: Supervisor
Usage: #example
Title: "A supervisor"
Description: "A fictional physician with twelve years of experience."
* extension[experience].valueUnsignedInt = 12
* identifier[licence].value = "L-10482"
* name.family = "Okafor"
* name.given = "Ada"
* qualification.code = $snomed#309343006 "Physician"
