from tests.checking.forgeries import BRUSSELATOR, Forgery

RULED_OUT = {"shown": True, "scope": {"free": ["a", "b", "c", "d"], "held": {}}}

FORGERIES = [Forgery(BRUSSELATOR, {"no_hopf": RULED_OUT, "oscillation": None}, "no_hopf")]
