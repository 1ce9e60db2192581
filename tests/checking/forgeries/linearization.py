from tests.checking.forgeries import EPIDEMIC, Forgery

FORGERIES = [
    Forgery(EPIDEMIC, {"states/0/eigenvalues": [[-7.0, 0.0]]}, "eigenvalues"),
    Forgery(EPIDEMIC, {"states/1/loop": ["S"]}, "loop"),
]
