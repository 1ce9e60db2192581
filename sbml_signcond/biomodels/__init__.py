"""The client of BioModels and its cache. It moves bytes, and knows nothing of SBML."""

import re

BIOMODELS_ID = re.compile(r"(?ai)((BIOMD|MODEL)\d{10}|BMID\d{12})(\.\d+)?")
