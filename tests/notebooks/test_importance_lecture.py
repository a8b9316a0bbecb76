"""Lecture 8's change of variables agrees with the incomplete gamma function."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from tests.notebooks.copying import functions
from tests.notebooks.test_stored import outputs, prose
from tests.paths import ROOT

LECTURE = ROOT / "notebooks/08_importance_sampling.ipynb"
EXACT = special.gamma(0.25) * special.gammainc(0.25, 1)
lecture = functions(LECTURE, np=np)


@pytest.mark.parametrize("power", [2, 4, 8])
def test_the_substitution_keeps_the_area(power):
    area, _ = integrate.quad(lambda u: lecture.substituted(lecture.singular, u, power), 0, 1)
    assert area == pytest.approx(EXACT)


def test_its_terms_are_those_of_importance_sampling():
    u = np.linspace(0.01, 0.99, 9)
    q = stats.beta(0.25, 1)
    x = q.ppf(u)
    terms = lecture.substituted(lecture.singular, u, 4)
    assert terms == pytest.approx(lecture.singular(x) / q.pdf(x))


def test_the_quoted_answer_and_the_librarys_are_exact_to_ten_decimals():
    printed = "".join(output.get("text", "") for output in outputs(LECTURE))
    assert f"{EXACT:.10f}" in prose(LECTURE) and f"{EXACT:.10f} by lattice" in printed
