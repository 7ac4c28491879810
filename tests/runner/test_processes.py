"""A call in a process of its own. These tests are not marked slow, so that they run on Windows too."""

import os
from operator import truediv

import pytest
from scipy.special import factorial2

from gearwright.processes import call_in_child


@pytest.mark.timeout(60)
def test_the_child_loads_compiled_libraries_while_it_watches_its_parent():
    assert call_in_child(factorial2, 7, True) == 105


def test_an_error_in_the_child_and_its_death_are_told():
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        call_in_child(truediv, 1, 0)
    with pytest.raises(RuntimeError, match="its process died"):
        call_in_child(os._exit, 1)
