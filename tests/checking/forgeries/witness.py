from tests.checking.forgeries import EXCHANGE, Forgery

NOTE = {"code": "reverses_effect", "message": "The witness reverses an effect."}

FORGERIES = [Forgery(EXCHANGE, {"notes": [NOTE["code"]], "caveats": [NOTE]}, "reverses_effect")]
