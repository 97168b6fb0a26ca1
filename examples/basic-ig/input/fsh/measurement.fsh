Profile: ClinicMeasurement
Parent: ClinicObservation
Id: clinic-measurement
Title: "Clinic measurement"
Description: "An observation whose result is a quantity in UCUM units."
* value[x] 1..1 MS
* value[x] only Quantity
* value[x].value 1..1
* value[x].system 1..1
* value[x].system = "http://unitsofmeasure.org"
* value[x].code 1..1
