Profile: Named
Parent: Patient
* name 1..
* active = true
* active 1..1
* address = office
* maritalStatus = http://example.org/status#single

Profile: Folder
Parent: Bundle
* type = #collection
* entry ^slicing.discriminator.type = #type
* entry ^slicing.discriminator.path = "resource"
* entry ^slicing.rules = #open
* entry contains person 1..1 and finding 0..*
* entry[person].resource only Named
* entry[finding].resource only Observation or Condition
* entry[finding].link.relation = "about"

Profile: WithContained
Parent: Observation
* ^contained[0] = sizes
* ^contained[0].title = "Sizes"
* ^contact = desk
* code from sizes
* subject = Reference(amy)
* method from Sizes (preferred)

ValueSet: Sizes
* ^contained = sizeCodes
* include codes from system sizeCodes

Instance: sizeCodes
InstanceOf: CodeSystem
Usage: #inline
* url = "http://example.org/sizes"
* status = #active
* content = #complete
* concept[+].code = #small

Instance: sizes
InstanceOf: ValueSet
Usage: #inline
* status = #active

Instance: desk
InstanceOf: ContactDetail
Usage: #inline
* name = "Desk"

Instance: office
InstanceOf: Address
Usage: #inline
* line[+] = "1 Quay"
* line[+] = "Floor 2"
* city = "Oslo"

Instance: amy
InstanceOf: Named
Title: "Amy"
Description: "A patient"
* name.given = "Amy"
* address.country = "NO"
* link.other = Reference(twin)
* link.type = #seealso
* text.status = #generated
* text.div = "<div xmlns=\"http://www.w3.org/1999/xhtml\">  <p>Amy   <b>B</b></p>\n </div>"

Instance: twin
InstanceOf: Patient
* id = "twin-1"
* link.other = Reference(amy)
* link.type = #seealso
* address = office
* address.line[2] = "Desk 3"
* address[+] = office

Instance: 123
InstanceOf: Organization
Usage: #inline
* name = "Numbered"

Instance: weight
InstanceOf: Observation
Usage: #inline
* status = #final
* code.text = "Weight"
* contained[+] = 123
* contained[+] = twin
* contained[=].gender = #female
* contained[+].resourceType = "Device"
* contained[=].id = "scale"
* contained[=].deviceName.name = "Scale"
* contained[=].deviceName.type = #other
* performer = Reference(123)
* subject = Reference(twin)
* device.reference = "Device/scale"
* valueRatio = 1 'mg' : 2.5 'mL'

Instance: folder
InstanceOf: Folder
* entry[finding][+].resource = weight
* entry[finding][=].fullUrl = "http://example.org/Observation/weight"
* entry[finding][=].link.url = "http://example.org/about"
* entry[person].resource = amy
* entry[person].resource.name.family = "Berg"
* entry[person].resource.extension[patient-birthPlace].valueAddress.city = "Moss"

Instance: outer
InstanceOf: Bundle
* type = #collection
* entry[+].resource = folder
* entry[=].resource.timestamp = 2020-01-01T00:00:00Z
* entry[=].resource.entry[1].fullUrl = "urn:uuid:1"
* entry[+].resource = Named
* entry[+].resource = Sizes
* entry[+].resource.resourceType = "Parameters"
* entry[=].resource.parameter[+].name = "a"
* entry[=].resource.parameter[=].part[+].name = "b"
* entry[=].resource.parameter[=].part[=].resource = twin

Instance: form
InstanceOf: Questionnaire
Usage: #definition
Title: "Form"
Description: "A form"
* status = #draft
* contained = sizes
* derivedFrom = Canonical(other|2.0)
* item[+]
  * linkId = "1"
  * type = #group
  * item[+]
    * linkId = "1.1"
    * type = #choice
    * answerValueSet = Canonical(sizes)
    * item[+].linkId = "1.1.1"
    * item[=].type = #time
    * item[=].initial.valueTime = 10:30:00
  * item[+]
    * linkId = "1.2"
    * type = #string
* item[+].linkId = "2"
* item[=].type = #display

Instance: other
InstanceOf: Questionnaire
Usage: #definition
* url = "http://example.org/other"
* status = #active
