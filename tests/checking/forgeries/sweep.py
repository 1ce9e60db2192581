from tests.checking.forgeries import Forgery

CUBIC = "x' = a - 11*x + 6*x^2 - x^3; a = 6; x = 1"
# Its Hopf point at m = 1 sheds unstable cycles, so no simulation takes time.
SPIRAL = (
    "u := x - 5; v := y - 5; g := m - 1 + u^2 + v^2; x' = g*u - v; y' = g*v + u; "
    "m = 0.5; x = 5; y = 5"
)
ROWS, HOPF = "rows of the sweep", "Hopf points of the sweep"
ALONG_A, ALONG_M = {"vary": "a=6:9", "quick": True}, {"vary": "m=0.5:1.01", "quick": True}
PROOF = "sweep/landmarks/0/proof"

FORGERIES = [
    Forgery(CUBIC, {"sweep/bistable": [[1.0, 2.0]]}, "sweep", ALONG_A, is_numerical=True),
    Forgery(CUBIC, {"sweep/rows/0/set/a": "6.1"}, ROWS, ALONG_A),
    Forgery(CUBIC, {"sweep/rows/0/states": lambda states: states[:1]}, ROWS, ALONG_A),
    Forgery(CUBIC, {"sweep/rows/0/states/1/stability": "stable"}, ROWS, ALONG_A),
    Forgery(CUBIC, {"sweep/rows/1/counted_by": "verdict"}, ROWS, ALONG_A),
    Forgery(CUBIC, {"sweep/restrictions": ["x - 1"]}, ROWS, ALONG_A),
    Forgery(SPIRAL, {f"{PROOF}/stable_cycle": True}, HOPF, ALONG_M),
    Forgery(SPIRAL, {f"{PROOF}/period": 6.0}, HOPF, ALONG_M),
    Forgery(SPIRAL, {f"{PROOF}/unstable_at": "0.9999999999"}, HOPF, ALONG_M),
    Forgery(SPIRAL, {"sweep/landmarks/0/value": 0.9}, HOPF, ALONG_M),
]
