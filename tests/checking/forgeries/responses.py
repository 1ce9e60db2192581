from tests.checking.forgeries import Forgery

CHAIN = "-> A; s; A -> B; k*A; B -> ; d*B; s = 1; k = 1; d = 1; A = 1; B = 1"
TOGGLE = "-> U; a/(1 + V^2); -> V; b/(1 + U^2); U -> ; U; V -> ; V; a = 10; b = 10; U = 1; V = 1"
ASKED = {"responses": True}


def _reversed(signs):
    return {key: {"+": "-", "-": "+"}[sign] for key, sign in signs.items()}


FORGERIES = [
    Forgery(CHAIN, {"responses/k/B": "+"}, "responses", ASKED),
    Forgery(CHAIN, {"responses/d/B": "0"}, "responses", ASKED),
    Forgery(
        CHAIN,
        {"responses/s/A": "-", "response_proofs/implications/0/then/A": "-"},
        "responses",
        ASKED,
    ),
    Forgery(
        CHAIN, {"response_proofs/balances/0": lambda v: dict([v.popitem()])}, "responses", ASKED
    ),
    Forgery(CHAIN, {"response_proofs/adapting/k": ["A", "B"]}, "adaptation", ASKED),
    Forgery(CHAIN, {"response_proofs/scope/free": ["s", "k", "d", "e"]}, "responses", ASKED),
    Forgery(
        TOGGLE,
        {"responses/a": _reversed, "response_proofs/implications/0/then": _reversed},
        "responses",
        ASKED,
    ),
    Forgery(TOGGLE, {"response_proofs/implications/0/by_cofactor": False}, "responses", ASKED),
    Forgery(TOGGLE, {"response_proofs/member/backward": False}, "responses", ASKED),
    Forgery(
        CHAIN,
        {"response_proofs/sensitivities/0/variables/s/A": 2.0},
        "sensitivities",
        ASKED,
        is_numerical=True,
    ),
]
