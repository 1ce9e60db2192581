from tests.checking.forgeries import EPIDEMIC, Forgery

FORGERIES = [Forgery(EPIDEMIC, {"robustness/species": ["S", "I"]}, "robust")]
