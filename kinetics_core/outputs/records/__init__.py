"""A report in the formats of the medical record: HL7 v2.5, FHIR R4 and GDT 2.1."""
