from tests.checking.forgeries import BRUSSELATOR, Forgery

FORGERIES = [
    Forgery(BRUSSELATOR, {"oscillation/stable_cycle": False}, "oscillation"),
    Forgery(BRUSSELATOR, {"oscillation/set": {"b": "1"}}, "oscillation"),
]
