Profile: Used
Parent: ClinicalUseDefinition
* type = #indication
* indication.diseaseSymptomProcedure only CodeableReference(ObservationDefinition)
* indication.diseaseSymptomProcedure from http://example.org/diseases (extensible)
* indication.comorbidity = http://example.org/diseases#flu
* indication.duration[x] only string

Logical: Counter
* total 1..1 unsignedInt "Total"
* cause 0..1 CodeableReference(Condition) "Cause"

Instance: sign
InstanceOf: ObservationDefinition
* code.text = "Sign"

Instance: used
InstanceOf: Used
* indication.diseaseSymptomProcedure = Reference(sign)
* indication.diseaseSymptomProcedure = http://example.org/diseases#cold
* indication.comorbidity.concept.text = "Flu"

Instance: topic
InstanceOf: SubscriptionTopic
Usage: #definition
Title: "Topic"
* status = #draft
* resourceTrigger.resource = "Patient"

Instance: large
InstanceOf: Parameters
* parameter.name = "size"
* parameter.valueInteger64 = 9007199254740993
