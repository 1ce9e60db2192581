from tests.checking.forgeries import EXCHANGE, Forgery

FORGERIES = [Forgery(EXCHANGE, {"sweep": {"id": "k", "bistable": [[1.0, 2.0]]}}, "sweep")]
