from tests.checking.forgeries import EXCHANGE, Forgery

FORGERIES = [Forgery(EXCHANGE, {"run/outcome": "oscillates"}, "run")]
