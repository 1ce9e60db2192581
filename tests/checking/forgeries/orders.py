from tests.checking.forgeries import EXCHANGE, Forgery

SYMBOLIC = {"symbols": ["a"], "conditions": {}, "results": {}}

FORGERIES = [
    Forgery(EXCHANGE, {"margins/0/below": "1000"}, "margins"),
    Forgery(EXCHANGE, {"symbolic": SYMBOLIC}, "symbolic"),
]
