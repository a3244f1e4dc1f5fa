import pytest

import hivefront as hf
from hivefront.compiler.compiled import compiler_is_off


@pytest.fixture(params=hf.algorithm_names())
def algorithm(request):
    return request.param


@pytest.fixture
def formulas():
    return lambda text: hf.problem_from_source({"kind": "formulas", "text": text})


@pytest.fixture
def bearable_without_compiler(monkeypatch):
    """The mutation run is plain Python, where Forager's model would take minutes."""
    if compiler_is_off():
        monkeypatch.setattr("hivefront.algorithms.forager.parameters._MOST_MODELLED", 40)
