from tests.checking.forgeries import Forgery
from tests.checking.forgeries.ranges import NARROW
from tests.checking.forgeries.switching import THRESHOLD

FORGERIES = [Forgery(THRESHOLD, {"draws/bistable": 7}, "draws", NARROW)]
