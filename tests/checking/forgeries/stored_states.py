from tests.checking.forgeries import EPIDEMIC, Forgery

# The steady state has x = 2, where the assigned species y is negative.
BEYOND = "species x, y; y := 1 - x; -> x; k; x -> ; x; k = 2; x = 0.5"

FORGERIES = [
    Forgery(EPIDEMIC, {"states/0/stability": "unstable"}, "states"),
    Forgery(EPIDEMIC, {"states/0/values/S": "1.01"}, "states"),
    Forgery(EPIDEMIC, {"stored/class/0/total": "4"}, "states"),
    Forgery(EPIDEMIC, {"states": []}, "count_complete"),
    Forgery(BEYOND, {"notes": [], "caveats": []}, "restricted_count"),
]
