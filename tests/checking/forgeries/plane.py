from tests.checking.forgeries import Forgery

DECAY = "x' = a - b*x; a = 1; b = 1; x = 1"
BOTH, REGIONS = {"vary": ["a", "b"], "quick": True}, "regions of the plane"

FORGERIES = [
    Forgery(DECAY, {"plane/cusps": [[1.0, 2.0]]}, "plane", BOTH, is_numerical=True),
    Forgery(DECAY, {"plane/regions/0/point/set/b": "77"}, REGIONS, BOTH),
    Forgery(DECAY, {"plane/regions/0/point/states": []}, REGIONS, BOTH),
]
