Profile: Faulty
Parent: Observation
* nothing 1..1
* status 0..1
* subject only Reference(Medication)
* code only string
* value[x] only Nowhere
* status from http://example.org/statuses (example)
* issued from http://example.org/statuses
* category contains one 0..1
* extension contains Missing named missing 0..1
* status = #final
* status = #amended
* issued = 5
* obeys never-1
* code ^nonsense = true
* ^status = "active"
* insert Absent
* insert Looped
* subject contains two 0..1
* note 2..1
* method = $Unknown#x
   * bodySite MS

RuleSet: Looped
* device MS
* insert Looped

Profile: Orphan
Parent: NoSuchParent

Profile: lower_case
Parent: Basic
Title: "One"
Title: "Two"

Extension: Both
* value[x] only string
* extension contains part 0..1

Invariant: bare-1
Expression: "true"

CodeSystem: Twice
* #a "A"
* #a "Again"
* #b #c "Lost"
* ^count = 7

ValueSet: Wrong
* Twice#z
* Twice#a
* Twice#a
* #q

ValueSet: NoSystem
* include codes from system Unheard

Instance: faulty
InstanceOf: Faulty
* status = #cancelled
* valueString = "a"
* valueBoolean = true
* effective[x] = "2020"
* issued = "yesterday"
* subject = Reference(nobody)
* encounter = Reference(faulty)
* note[=].text = "x"
* contained = absent
* basedOn[0].nothing = 1
* category = Twice#z
* extension[Absent].valueString = "x"
* instantiates = Canonical(Absent)
* text.div = "<p>unclosed"

Instance: lost
InstanceOf: NoSuchProfile

Instance: untyped
Title: "No InstanceOf"

Instance: bad_id
InstanceOf: Address

Instance: abstract
InstanceOf: DomainResource

Mapping: Astray
Source: Nowhere
* -> "x"
