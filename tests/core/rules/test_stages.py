from tests.plants import broken, plant, run


def bakery(settings=None, **changes):
    """Two loaves, each mixed for an hour and then baked for two."""
    texts = {
        "units": "unit; Mixer; Oven",
        "products": "product; Loaf",
        "routes": "product,step,unit,time; Loaf,1,Mixer,1; Loaf,3,Oven,2",
        "orders": "order,product,quantity; A,Loaf,1; B,Loaf,1",
    }
    return plant(settings, **{**texts, **changes})


def loaf(order, mixed, baked, quantity=1):
    return (
        run("Loaf", "Mixer", mixed, mixed + 1, quantity, order=order),
        run("Loaf", "Oven", baked, baked + 2, quantity, order=order, step=3),
    )


def test_each_order_has_each_step_once_for_its_quantity():
    assert broken(bakery(), *loaf("A", 0, 1), *loaf("B", 1, 3)) == []
    assert broken(bakery(), *loaf("A", 0, 1)) == [("Steps", 1)]
    assert broken(bakery(), *loaf("A", 0, 1), loaf("B", 1, 3)[0]) == [("Steps", 1)]
    assert broken(bakery(), *loaf("A", 0, 1), *loaf("B", 1, 3, quantity=2)) == [("Steps", 1)] * 2
    assert broken(bakery(), *loaf("A", 0, 1), *loaf("B", 1, 3), *loaf("C", 2, 5)) == [("Steps", 1)]


def test_an_order_under_way_skips_the_steps_that_are_done():
    under_way = bakery(orders="order,product,quantity,from_step; A,Loaf,1,2")
    assert broken(under_way, loaf("A", 0, 0)[1]) == []


def test_no_order_starts_before_its_release():
    assert broken(bakery(orders="order,product,quantity,release; A,Loaf,1,2"), *loaf("A", 0.5, 3)) == [("Release", 1.5)]


def test_waits_lie_within_the_routes_limits():
    proving = bakery(routes="product,step,unit,time,min_wait,max_wait; Loaf,1,Mixer,1,0.5,1; Loaf,3,Oven,2,,")
    assert broken(proving, *loaf("A", 0, 1), *loaf("B", 1, 3.25)) == [("Wait", 0.5), ("Wait", 0.25)]


def test_with_zero_wait_no_order_waits():
    assert broken(bakery({"storage": "zero_wait"}), *loaf("A", 0, 1), *loaf("B", 1, 3)) == [("Wait", 1)]


def test_without_storage_a_waiting_order_blocks_its_unit():
    # A waits in the mixer until 2.5.
    assert broken(bakery({"storage": "none"}), *loaf("A", 0, 2.5), *loaf("B", 1, 5)) == [("One run at a time", 1.5)]


def test_early_orders_fit_in_the_warehouse_until_they_are_due():
    small = bakery({"warehouse_capacity": 1.5}, orders="order,product,quantity,due; A,Loaf,1,6; B,Loaf,1,9")
    assert broken(small, *loaf("A", 0, 1), *loaf("B", 1, 3)) == [("Warehouse", 0.5)]
    assert broken(small, *loaf("A", 0, 1), *loaf("B", 1, 4)) == []
