Alias: $SCT = http://snomed.info/sct

RuleSet: Published
* ^status = #active
* ^experimental = false
* ^contact[+].name = "Desk"
* ^contact[=].telecom[+].system = #url

RuleSet: Needed(path, short)
* {path} 1.. MS
* {path} ^short = "{short}"

RuleSet: Both(first, second)
* insert Needed({first}, First\, of two)
* insert Needed({second}, [[Second (of two), last]])
* insert Published

RuleSet: Question(id, text, type)
* item[+]
  * linkId = "{id}"
  * text = "{ text }"
  * type = #{type}

RuleSet: Name
* given[+] = "One"
* given[+] = "Two"
* family = "Three"

RuleSet: Translated(text)
* ^designation[+].language = #nb
* ^designation[=].value = {text}

RuleSet: MoreCodes
* #x "Ex"
* #y "Why" "The last but one"

RuleSet: Findings
* $SCT#1 "One"
* include codes from system $SCT where concept is-a #2

RuleSet: Serious
* severity = #error
* requirements = "It matters"

Invariant: per-1
Description: "A name has a part"
Expression: "given.exists() or family.exists()"
XPath: "f:given"
* insert Serious

Invariant: per-2
Severity: #warning
* human = "Born before death"
* expression = """
    birthDate.exists()
    """
* extension[http://hl7.org/fhir/StructureDefinition/elementdefinition-bestpractice].valueBoolean = true

Profile: Person1
Parent: Patient
Id: person-1
* insert Both(name, birthDate)
* insert Published
* obeys per-2 and per-1
* name obeys per-1
* contact
  * insert Needed(name, Kin)
  * gender and address MS // two at once
/* a comment, with
Profile: NotOne
*/
* link.other ^type[0].aggregation[0] = #bundled
* link.other ^type[0].aggregation[1] = #contained
* gender ^binding.description = "Sexes"
* gender ^alias[+] = "sex"
* gender ^example[+].label = "One"
* gender ^example[=].valueCode = #male
* identifier ^constraint[1].key = "per-3"
* identifier ^constraint[1].severity = #error
* identifier ^mapping[0].comment = "Changed"

Profile: Person2
Parent: Person1
* ^url = "http://example.org/elsewhere/person"
* ^name = "SecondPerson"
* ^version = "2.0.0"
* link.other ^type[0].aggregation = #referenced
* name obeys per-2
* generalPractitioner only Reference(Organization)

Profile: Visit
Parent: Encounter
* subject only Reference(Person2|2.0.0 or Group)

Mapping: ToLedger
Source: Person1
Target: "http://example.org/ledger"
Id: ledger
Title: "Ledger"
* -> "PERSON"
* name -> "PERSON.NAME" "In full" #text/plain
* contact.name.family -> "KIN.SURNAME"

Mapping: ToLedgerAgain
Source: Person2
Target: "http://example.org/ledger"
Id: ledger2
Description: "More of it"
* gender -> "PERSON.SEX"

Mapping: ToRim
Source: Person2
Id: rim
Description: "A note on the inherited one"
* active -> "status"

CodeSystem: Letters
* insert Published
* #a "A"
  * insert Translated("Å")
  * #aa "AA"
* #a #aa insert Translated("ÅÅ")
* insert MoreCodes

ValueSet: SomeFindings
* insert Published
* insert Findings
* $SCT#3 "Three"
* $SCT#3 insert Translated("Tre")

Instance: survey
InstanceOf: Questionnaire
Usage: #definition
* status = #draft
* insert Question(a, How are you?, group)
* item[=] insert Question(a.1, [[Really (truly), how?]], string)
* insert Question(b, Why\, then?, text)

Instance: person
InstanceOf: Person2
* name[+] insert Name
* name[+]
  * insert Name
* birthDate = "2000"
