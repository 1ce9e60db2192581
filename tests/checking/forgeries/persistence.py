from tests.checking.forgeries import EPIDEMIC, EXCHANGE, Forgery

FORGERIES = [
    Forgery(EPIDEMIC, {"persistence": {"shown": True}}, "persistent"),
    Forgery(EXCHANGE, {"persistence": {"shown": False, "siphon": ["A"]}}, "siphon"),
]
