from tests.checking.forgeries import EPIDEMIC, EXCHANGE, Forgery

# It is a switch once r is above 2, with extinction as one of its states.
THRESHOLD = "=> X; r*X^2/(1 + X^2); X => ; d*X; r = 1; d = 1; X = 1"

FORGERIES = [
    Forgery(THRESHOLD, {"switching/set": {}}, "switching"),
    Forgery(THRESHOLD, {"switching/states": lambda states: states[:1] * 2}, "switching"),
    Forgery(EPIDEMIC, {"no_switch/level_test/vectors": []}, "no_switch"),
    Forgery(EPIDEMIC, {"no_switch/method": "persistence"}, "no_switch"),
    Forgery(EXCHANGE, {"switch_reason": "the model has delays"}, "switch_reason"),
]
