import pytest

from core.rules import check
from core.solvers.engine.encoding import Encoding
from core.solvers.engine.interpreter import Interpreter
from core.solvers.engine.job_drafts import drafts_around_pins
from core.solvers.problem.stages import problem_of
from tests.plants import plant


def three_steps(pins, orders=1, **settings):
    shop = plant(
        settings,
        units="unit\nMixer\nOven\nPacker",
        products="product\nBread",
        routes="product,step,unit,time\nBread,1,Mixer,1\nBread,2,Oven,1\nBread,3,Packer,1",
        orders="order,product,quantity\n" + "\n".join(f"O{number},Bread,1" for number in range(orders)),
        pins="order,step,unit,start\n" + pins,
    )
    return Encoding(problem_of(shop))


@pytest.mark.parametrize(
    ("pins", "storage", "leg_ends"),
    [
        ("O0,2,Oven,5", "unlimited", [2, 2, 3]),
        ("O0,1,Mixer,5", "unlimited", [3, 3, 3]),
        ("O0,2,Oven,", "unlimited", [3, 3, 3]),
        ("O0,2,Oven,5", "zero_wait", [3, 3, 3]),
    ],
)
def test_a_fixed_step_cuts_its_order_where_the_steps_on_both_sides_are_free(pins, storage, leg_ends):
    assert three_steps(pins, storage=storage).instance.tasks["leg_end"][:3].tolist() == leg_ends


def test_scattered_pins_leave_the_units_little_idle_in_the_first_draft():
    encoding = three_steps("O0,2,Oven,25\nO1,2,Oven,15\nO2,2,Oven,7", orders=30)
    review = check(encoding.plant, Interpreter(encoding).time(next(drafts_around_pins(encoding))).schedule)
    assert review.valid
    assert review.score.makespan <= 34  # 32 without pins


def test_orders_that_are_pinned_whole_need_no_draft_of_their_own():
    assert not list(drafts_around_pins(three_steps("O0,1,Mixer,5\nO0,2,Oven,6\nO0,3,Packer,7", orders=2)))
