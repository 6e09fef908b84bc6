"""One small plant of each type with a valid plan, written by hand."""

from dataclasses import dataclass
from itertools import permutations, product

from core.planning.pushing import push_into_shape
from core.planning.timing import placed
from core.plant import PlantType, Run, Schedule, Supply, Tables, build_plant
from core.rules import Review, check
from core.solvers import Options, solve
from core.solvers.search import Search
from tests.plants import run, tables

QUICK = Options(time_limit=20, iterations=2, workers=1)


@dataclass
class Desk:
    tables: Tables
    review: Review

    @property
    def plant(self):
        return self.review.plant

    @property
    def schedule(self):
        return self.review.schedule

    def find(self, unit, start) -> Run:
        return next(run for run in self.schedule.runs if (run.unit, run.start) == (unit, start))

    def with_tables(self, changed):
        return Desk(changed, check(build_plant(changed), self.schedule))


def desk(runs, settings, supplies=(), **texts):
    made = tables(settings, **texts)
    return Desk(made, check(build_plant(made), Schedule(tuple(runs), supplies=tuple(supplies))))


def starts(review_or_schedule, unit):
    """(order or product, start) of the runs on a unit."""
    runs = getattr(review_or_schedule, "schedule", review_or_schedule).runs
    on_unit = sorted((run for run in runs if run.unit == unit), key=lambda run: run.start)
    return [(run.order or run.product, round(run.start, 3)) for run in on_unit]


def solve_small(plant, options, on_progress=None, start_from=None, stop=None):
    """`solve`, but a `stages` plant's few orders are tried in every sequence, which needs no compiling."""
    if plant.type != PlantType.STAGES:
        return solve(plant, options, on_progress, start_from, stop)
    search = Search(plant, options, on_progress, start_from, stop)
    search.offer(start_from or Schedule())
    pins = {(pin.order, pin.step): pin.start for pin in plant.pins if pin.start is not None}
    for orders in permutations(plant.orders):
        steps = [(order, step) for order in orders for step in plant.steps_of(order)]
        for units in product(*(plant.options(order.product, step) for order, step in steps)):
            runs = [
                placed(
                    plant,
                    run(o.product, unit, 0, 0, o.quantity, order=o.name, step=step),
                    pins.get((o.name, step), n - 99),
                )
                for n, ((o, step), unit) in enumerate(zip(steps, units, strict=True))
            ]
            pinned = [n for n, (order, step) in enumerate(steps) if (order.name, step) in pins]
            search.offer(Schedule(tuple(push_into_shape(plant, runs, pinned))))
    return search.solution


def stages(settings=None, **more):
    """Mixer: A 0-2, B 3-5 (an hour to change), C 5-7. Packer: A 2-4, B 5-7, C 7-9."""
    plan = [("A", "Red", 0, 2), ("B", "Blue", 3, 5), ("C", "Blue", 5, 7)]
    runs = [run(made, "Mixer", mix, mix + 2, 10, order=name) for name, made, mix, _ in plan]
    runs += [run(made, "Packer", pack, pack + 2, 10, order=name, step=2) for name, made, _, pack in plan]
    texts = {
        "units": "unit; Mixer; Spare; Packer",
        "products": "product; Red; Blue",
        "routes": "product,step,unit,time; Red,1,Mixer,2; Red,1,Spare,3; Red,2,Packer,2;"
        "Blue,1,Mixer,2; Blue,2,Packer,2",
        "orders": "order,product,quantity,due; A,Red,10,4; B,Blue,10,8; C,Blue,10,8",
        "changeovers": "unit,from,to,time; Mixer,*,*,1",
    }
    return desk(runs, settings, **texts | more)


def tanks(settings=None, **more):
    """Three batches: an hour to fill, two to age, two to pack. Filled at 0, 2 and 5; packed at 3, 5 and 8."""
    runs = []
    for batch, vessel, fill, pack in (("1", "V1", 0, 3), ("2", "V2", 2, 5), ("3", "V1", 5, 8)):
        spans = (("Filler", fill, fill + 1), (vessel, fill, pack + 2), ("Packer", pack, pack + 2))
        runs += (run("Vanilla", *span, 100, batch=batch, step=step) for step, span in enumerate(spans, 1))
    texts = {
        "units": "unit,stage,capacity; Filler; V1,Vessels,100; V2,Vessels,100; Packer",
        "products": "product; Vanilla",
        "routes": "product,step,unit,rate,min_wait,max_wait;"
        "Vanilla,1,Filler,100; Vanilla,2,Vessels,,2,4; Vanilla,3,Packer,50",
        "orders": "order,product,quantity,due; A,Vanilla,150,8; B,Vanilla,150,12",
    }
    return desk(runs, {"plant_type": "tanks", **(settings or {})}, **texts | more)


def lines(settings=None, **more):
    """Three days of 8 hours, at 10 an hour. Cola 0-3 and Lime 4-8 on the first; Cola 24-28 on the second."""
    runs = [run("Cola", "Line", 0, 3, 30), run("Lime", "Line", 4, 8, 40), run("Cola", "Line", 24, 28, 40)]
    texts = {
        "units": "unit; Line",
        "products": "product,holding_cost,backlog_cost; Cola,1,10; Lime,1,10",
        "routes": "product,unit,rate; Cola,Line,10; Lime,Line,10",
        "periods": "period,start,end; Mon,0,8; Tue,24,32; Wed,48,56",
        "orders": "order,product,quantity,due; A,Cola,20,8; B,Lime,40,8; C,Cola,50,32",
        "changeovers": "from,to,time,cost; *,*,1,5",
    }
    return desk(runs, {"plant_type": "lines", **(settings or {})}, **texts | more)


def network(settings=None, **more):
    """Feed reacts to Crude at 0-2 and 2-4, which is distilled to Pure at 2-5 and 5-8. Crude's tank holds 10."""
    runs = [run("React", "Reactor", start, start + 2, 10) for start in (0, 2)]
    runs += [run("Distil", "Still", start, start + 3, 10) for start in (2, 5)]
    texts = {
        "units": "unit; Reactor; Still",
        "products": "product,opening_stock,max_stock; Feed,100; Crude,,10; Pure",
        "routes": "product,unit,time,max_quantity; React,Reactor,2,10; Distil,Still,3,10",
        "flows": "task,product,role,share; React,Feed,in,1; React,Crude,out,1; Distil,Crude,in,1; Distil,Pure,out,1",
        "orders": "order,product,quantity; A,Pure,10; B,Pure,10",
    }
    return desk(runs, {"plant_type": "network", **(settings or {})}, **texts | more)


def campaigns(settings=None, **more):
    """Two vats team up on each batch, at 0-3 and 3-6. The press takes over at 3-5 and 6-8."""
    runs = []
    for batch, start in (("1", 0), ("2", 3)):
        runs += (run("Curd", vat, start, start + 3, 100, batch=batch) for vat in ("Vat 1", "Vat 2"))
        runs.append(run("Curd", "Press", start + 3, start + 5, 100, batch=batch, step=2))
    texts = {
        "units": "unit,stage,capacity; Vat 1,Vats,50; Vat 2,Vats,50; Press,,100",
        "products": "product; Curd",
        "routes": "product,step,unit,time; Curd,1,Vats,3; Curd,2,Press,2",
        "orders": "order,product,quantity; A,Curd,200",
    }
    return desk(runs, {"plant_type": "campaigns", **(settings or {})}, **texts | more)


def process(settings=None, **more):
    """Two batches of sauce are cooked into Tank 1, at 0 and, when more paste has come, at 7. Each rests for an hour.

    The filler packs jars at 3 and, after a setter has changed it over, pails at 5 and 10. It is cleaned every 3 runs.
    """
    runs = [
        run("Sauce", "Kettle", 0, 2, 100, batch="S1"),
        run("Sauce", "Tank 1", 0, 6, 100, batch="S1", step=2),
        run("Jar", "Filler", 3, 4, 50, batch="J1"),
        run("Pail", "Filler", 5, 6, 50, batch="P1", changeover=(4, 5)),
        run("Sauce", "Kettle", 7, 9, 100, batch="S2"),
        run("Sauce", "Tank 1", 7, 12, 100, batch="S2", step=2),
        run("Pail", "Filler", 10, 12, 100, batch="P2"),
    ]
    packs = (("S1", "J1", "A", 50), ("S1", "P1", "B", 50), ("S2", "P2", "C", 100))
    supplies = [Supply(batch=bulk, to_batch=pack, quantity=amount) for bulk, pack, _, amount in packs]
    supplies += (Supply(batch=pack, order=order, quantity=amount) for _, pack, order, amount in packs)
    texts = {
        "units": "unit,stage,capacity,cleaning_time,clean_after;"
        "Kettle,,100; Tank 1,Tanks,100; Tank 2,Tanks,100; Filler,,,2,3",
        "products": "product,opening_stock; Paste,50; Sauce; Jar; Pail",
        "routes": "product,step,unit,time,rate,holds,min_wait,max_wait;"
        "Sauce,1,Kettle,2; Sauce,2,Tanks,,,yes,1,12; Jar,1,Filler,,50; Pail,1,Filler,,50",
        "ingredients": "product,ingredient,amount; Sauce,Paste,0.5; Jar,Sauce,1; Pail,Sauce,1",
        "deliveries": "product,quantity,arrives; Paste,100,7",
        "changeovers": "unit,from,to,time; Filler,*,*,1",
        "resources": "resource,capacity,start,end,repeat; Setter,1,4,20,daily",
        "needs": "resource,unit,during,amount; Setter,Filler,changeover,1",
        "orders": "order,product,quantity,due,customer; A,Jar,50,30,Deli; B,Pail,50,8,Canteen; C,Pail,100,11,Hotel",
    }
    return desk(runs, {"plant_type": "process", **(settings or {})}, supplies, **texts | more)


def moulds(settings=None, **more):
    """A stages plant with one mould for caps. It makes A on Press 1 until 2, and is then set up on Press 2 for B.

    The one setter then changes Press 1 over to lids, for C at 4.
    """
    runs = [
        run("Cap", "Press 1", 0, 2, 20, order="A"),
        run("Cap", "Press 2", 3, 5, 20, order="B", changeover=(2, 3)),
        run("Lid", "Press 1", 4, 6, 20, order="C", changeover=(3, 4)),
    ]
    texts = {
        "units": "unit,stage,last_product; Press 1,Presses; Press 2,Presses,Lid",
        "products": "product; Cap; Lid",
        "routes": "product,unit,rate; Cap,Presses,10; Lid,Presses,10",
        "changeovers": "from,to,time; *,*,1",
        "resources": "resource,capacity; Cap mould,1; Setter,1",
        "needs": "resource,product,during,amount; Cap mould,Cap,mounted,1; Setter,,changeover,1",
        "orders": "order,product,quantity; A,Cap,20; B,Cap,20; C,Lid,20",
    }
    return desk(runs, settings, **texts | more)


def kitchen(settings=None, **more):
    """Two cooks of 50 fill the tank by 4. Jars draw 60 of it from 5 to 8, and pails 40 from 9 to 11."""
    runs = (
        run("Sauce", "Kettle", 0, 2, 50, batch="S"),
        run("Sauce", "Kettle", 2, 4, 50, batch="S"),
        run("Sauce", "Tank", 0, 11, 100, batch="S", step=2),
        run("Jar", "Filler", 5, 8, 60, batch="J"),
        run("Pail", "Filler", 9, 11, 40, batch="P", cleaning=True),
    )
    supplies = (
        Supply(batch="S", to_batch="J", quantity=60),
        Supply(batch="S", to_batch="P", quantity=40),
        Supply(batch="J", order="A", quantity=60),
        Supply(batch="P", order="B", quantity=40),
    )
    texts = {
        "units": "unit,capacity,cleaning_time,clean_after,clean_every; Kettle,50,1,3; Tank,100; Filler,,1,,5",
        "products": "product,opening_stock; Tomato,30; Sauce; Jar,10; Pail",
        "routes": "product,step,unit,time,rate,splits,holds,min_quantity,min_wait,max_wait;"
        "Sauce,1,Kettle,2,,yes; Sauce,2,Tank,,,,yes,50,1,10; Jar,1,Filler,,20; Pail,1,Filler,,20,,,,2",
        "ingredients": "product,ingredient,amount; Sauce,Tomato,0.25; Jar,Sauce,1; Pail,Sauce,1",
        "deliveries": "product,quantity,arrives; Tomato,20,6; Tomato,20,48",
        "orders": "order,product,quantity,due; A,Jar,70,10; B,Pail,40,20",
    }
    made = tables({"plant_type": "process", **(settings or {})}, **texts | more)
    return Desk(made, check(build_plant(made), Schedule(runs, supplies=supplies)))


EVERY_TYPE = (stages, tanks, lines, network, campaigns)
