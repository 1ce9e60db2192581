from tests.checking.forgeries import Forgery

# The ligand runs out, and X then has one steady state.
LIGAND = "L -> W; d*L; -> X; a + L; X -> ; f*X; a = 1; d = 1; f = 1; L = 1; W = 0; X = 1"

FORGERIES = [
    Forgery(LIGAND, {"cores/0/verdict": "multiple"}, "core 1"),
    Forgery(LIGAND, {"cores": []}, "cores"),
    Forgery(LIGAND, {"boundary/never_made": ["W"]}, "cores"),
]
