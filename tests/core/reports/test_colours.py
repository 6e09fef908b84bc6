from itertools import combinations

import numpy as np
import pytest

from core.reports.colours import PALETTE, ink_on, linear_light

# Machado, Oliveira and Fernandes (2009), at full severity.
VISIONS = {
    "full": np.eye(3),
    "protan": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deutan": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
    "tritan": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.303900]],
}
# Ottosson's Oklab (2020).
TO_CONES = np.array([[0.412221, 0.536333, 0.051446], [0.211903, 0.680700, 0.107397], [0.088302, 0.281719, 0.629979]])
TO_OKLAB = np.array([[0.210454, 0.793618, -0.004072], [1.977998, -2.428592, 0.450594], [0.025904, 0.782772, -0.808676]])


def distance(one, other, vision):
    """From black to white is 100, and about 2 is just noticeable."""
    seen = (np.dot(VISIONS[vision], linear_light(colour)).clip(0, 1) for colour in (one, other))
    here, there = (TO_OKLAB @ np.cbrt(TO_CONES @ light) for light in seen)
    return 100 * np.linalg.norm(here - there)


def test_the_simulation_confuses_red_with_green():
    assert distance("#CC6644", "#779944", "full") > 15
    assert distance("#CC6644", "#779944", "deutan") < 4


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize(("products", "least"), [(8, 10), (12, 7), (24, 5)])
def test_products_are_told_apart(vision, products, least):
    assert min(distance(*pair, vision) for pair in combinations(PALETTE[:products], 2)) > least


@pytest.mark.parametrize("vision", VISIONS)
@pytest.mark.parametrize("ground", ["#FFFFFF", "#191D23"])
def test_every_bar_shows_on_a_light_and_a_dark_ground(vision, ground):
    assert min(distance(colour, ground, vision) for colour in PALETTE) > 10


@pytest.mark.parametrize("colour", [*PALETTE, "#FF0000", "#0000FF", "#777777"])
def test_captions_have_the_contrast_that_the_wcag_asks_of_text(colour):
    dark, light = sorted(np.dot([0.2126, 0.7152, 0.0722], linear_light(each)) for each in (colour, ink_on(colour)))
    assert (light + 0.05) / (dark + 0.05) >= 4.5
