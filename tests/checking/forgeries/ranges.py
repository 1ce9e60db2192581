from tests.checking.forgeries import Forgery
from tests.checking.forgeries.switching import THRESHOLD

# A switch needs r above 2.
NARROW, WIDE = {"ranges": {"r": (1, 1.5)}}, {"ranges": {"r": (1, 3)}}

FORGERIES = [
    Forgery(THRESHOLD, {"ranges/values/r": ["1", "4"]}, "ranges", WIDE),
    Forgery(THRESHOLD, {"ranges/nearest_switch/outside/factor": 1.01}, "ranges", NARROW),
    Forgery(THRESHOLD, {"ranges/nearest_switch/witness/set": {}}, "nearest switch", NARROW),
]
