from tests.checking.forgeries import Forgery

# Either feedback alone makes a switch. The knock-outs are listed in this order, and then the sets.
TWO_FEEDBACKS = """
    basal: => X; b; first: => X; v*X^2/(1 + X^2); second: => X; w*X^3/(1 + X^3); decay: X => ; d*X
    b = 0.01; v = 2; w = 2; d = 1; X = 1"""
SINGLES = "mechanism/knock_outs"


def forgery(changes, claim):
    return Forgery(TWO_FEEDBACKS, changes, claim, {"explain": True})


def swapped(first, second):
    """Two knock-outs, each with the other's proof."""

    def swap(items):
        items[first]["removed"], items[second]["removed"] = (
            items[second]["removed"],
            items[first]["removed"],
        )
        return items

    return swap


def undecided(place):
    return lambda items: [
        {"removed": item["removed"], "reason": "not found"} if n == place else item
        for n, item in enumerate(items)
    ]


FORGERIES = [
    forgery({"mechanism/destroying": [["first"]]}, "mechanism"),
    forgery({"mechanism/destroying": lambda sets: [*sets, ["decay"]]}, "mechanism"),
    forgery({"mechanism/subnetwork": ["decay"]}, "mechanism"),
    # The set is no longer shown to be minimal.
    forgery({SINGLES: undecided(1)}, "mechanism"),
    forgery({SINGLES: swapped(1, 4)}, "knock-out 2"),
    forgery({SINGLES: swapped(1, 4)}, "knock-out 5"),
    forgery({SINGLES: swapped(0, 3)}, "knock-out 4"),
    forgery({f"{SINGLES}/1": {"removed": ["first"], "is_empty": True}}, "knock-out 2"),
    forgery({f"{SINGLES}/1/states/0/values/X": "0.5"}, "knock-out 2"),
    forgery({f"{SINGLES}/4/no_switch/scope/free": lambda free: [*free, "v"]}, "knock-out 5"),
]
