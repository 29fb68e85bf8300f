import pytest

from queuebook import Exponential, pricing


@pytest.fixture(scope="session")
def market():
    """The base case of Chen, Liu and Hong."""
    return pricing.Market(
        pricing.Logit(10, 4.1, 1), Exponential(1), holding_cost=1, capacity_cost=1
    )


@pytest.fixture
def box():
    return {"capacity": (6.5, 10), "price": (3.5, 7), "start": (10, 5)}
