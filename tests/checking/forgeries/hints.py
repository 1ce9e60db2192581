from tests.checking.forgeries import EXCHANGE, Forgery

FORGERIES = [Forgery(EXCHANGE, {"hints": ["--free-zeros gives two states."]}, "hints")]
