import pytest

import hivefront as hf


@pytest.fixture(params=hf.algorithm_names())
def algorithm(request):
    return request.param


@pytest.fixture
def formulas():
    return lambda text: hf.problem_from_source({"kind": "formulas", "text": text})
