Profile: HomePeakFlow
Parent: PeakFlow
Id: home-peak-flow
Title: "Home peak flow"
Description: "A peak flow that the patient measured at home."
* performer 1..1 MS
* performer only Reference(ClinicPatient)
* extension[afterReliever] 1..1

Instance: morning-reading
InstanceOf: HomePeakFlow
Usage: #example
Title: "A morning reading at home"
Description: "A reading in the yellow zone, taken before any reliever."
* extension[afterReliever].valueBoolean = false
* status = #final
* subject = Reference(Patient/linh)
* performer = Reference(Patient/linh)
* effectiveDateTime = "2026-01-12T07:10:00Z"
* valueQuantity.value = 290
* interpretation = PeakFlowZoneCodes#yellow "Yellow zone"
