Profile: GardenSession
Parent: Procedure
Id: garden-session
Title: "Garden session"
Description: "A session of therapy in the garden."
* subject only Reference(Patient)
* performed[x] 1..1 MS
* performed[x] only Period
