"""Workers: results, progress, stopping, errors and death."""

import gc
import weakref

import desk as tasks
import pytest
from railway import line, train

from trainpath.engine.formats import load
from trainpath.gui.jobs import wire
from trainpath.gui.jobs.lane import Job, Worker

MANY = line([2, 2], *(train(str(k), "A 8:00, B 8:10") for k in range(1500)))


@pytest.fixture
def run(qtbot, pool):
    """Runs a task to its end, and gives its result or the message of its failure."""
    heard = []
    pool.failed.connect(heard.append)

    def run(task, *arguments, **more):
        heard.clear()
        pool.files.submit(Job(task, arguments, done=heard.append, **more))
        qtbot.waitUntil(lambda: pool.files.idle, timeout=60_000)
        (outcome,) = heard
        return outcome

    return run


def test_the_trains_of_a_bulky_answer_travel_in_small_parts():
    trains = load("sample:utrecht").trains
    *parts, (kind, shape, body) = wire.report(wire.Bulky({"late": trains, "count": 3}))
    assembly = wire.Assembly()
    for part in parts:
        assembly.take(part)
    assert kind == "progress"
    assert max(len(batch) for _, batch in parts) < len(trains) / 4
    assert assembly.result(shape, body) == {"late": trains, "count": 3}


def test_large_things_travel_in_small_parts(run):
    assert max(len(wire.pack(message)) for message in wire.answer(MANY)) < 40_000
    assert run(tasks.held, timetable=MANY) == MANY
    assert run(tasks.echo, list(range(1000))) == list(range(1000))


def test_the_worker_keeps_the_trains_that_have_not_changed(run):
    kept = run(tasks.identity_of, "7", timetable=MANY)
    edited = MANY.with_trains([train("8", "A 9:00, B 9:10"), train("new", "B 9:00, A 9:10")])
    assert run(tasks.identity_of, "7", timetable=edited) == kept
    assert run(tasks.held, timetable=edited) == edited
    assert run(tasks.held, timetable=MANY) == MANY
    assert list(wire.changes(MANY, MANY)) == []


def test_errors_come_out_in_one_place(run):
    assert run(tasks.refuse) == "That will not do."
    assert "ZeroDivisionError" in run(tasks.divide_by_zero)
    assert run(tasks.echo, 1) == 1


def test_a_dead_worker_is_reported_and_replaced(run, pool):
    assert "ended unexpectedly" in run(tasks.crash, timetable=MANY)
    assert run(tasks.held, timetable=MANY) == MANY
    first = pool.files.process_id
    assert "ended unexpectedly" in run(tasks.crash)
    assert run(tasks.held, timetable=MANY) == MANY
    assert pool.files.process_id != first


def test_a_worker_that_dies_warming_up_is_not_restarted_for_ever(qtbot, pool):
    (lane,), ended = Worker(pool, warm_up=tasks.crash).lanes, []
    with qtbot.waitSignal(lane.worker.failed, timeout=60_000):
        lane.submit(Job(tasks.echo, (1,), ended=lambda: ended.append(True)))
    assert ended == [True]
    assert lane.idle
    assert lane.process_id is None


def test_a_stopped_job_hands_back_what_it_has(run, pool):
    counts = []

    def progress(count):
        counts.append(count)
        pool.files.stop(pool.files.running)

    assert run(tasks.count_until_stopped, progress=progress) == counts[-1]


def test_a_job_that_will_not_stop_goes_with_its_process(qtbot, run, pool):
    heard = []
    job = pool.files.submit(
        Job(tasks.hang, progress=heard.append, ended=lambda: heard.append("end"))
    )
    qtbot.waitUntil(lambda: bool(heard), timeout=60_000)
    stuck = pool.files.process_id
    pool.files.cancel(job)
    assert heard == ["hanging", "end"]
    assert run(tasks.echo, 2) == 2
    assert not tasks.alive(stuck)


def test_files_do_not_queue_behind_the_search_lane(run, pool):
    pool.search.submit(Job(tasks.hang))
    assert run(tasks.echo, 3) == 3
    assert not pool.search.idle


def test_a_save_does_not_queue_behind_a_check_in_the_same_process(run, pool):
    pool.checks.submit(Job(tasks.hang))
    assert run(tasks.echo, 3) == 3
    assert not pool.checks.idle
    assert pool.checks.process_id == pool.files.process_id


def test_a_job_beside_one_that_is_ended_by_force_begins_again(qtbot, pool):
    heard = []
    stuck = pool.files.submit(Job(tasks.hang, progress=heard.append))
    pool.checks.submit(Job(tasks.hang, progress=heard.append, failed=heard.append))
    qtbot.waitUntil(lambda: len(heard) == 2, timeout=60_000)
    pool.files.cancel(stuck)
    qtbot.waitUntil(lambda: len(heard) == 3, timeout=60_000)
    assert heard == ["hanging"] * 3


def test_an_ended_job_holds_on_to_nothing(qtbot, pool):
    heard = []

    def done(value):
        heard.append(value)

    job, callback = pool.files.submit(Job(tasks.echo, (7,), done=done)), weakref.ref(done)
    del done
    qtbot.waitUntil(lambda: pool.files.idle, timeout=60_000)
    assert (heard, callback(), job.task) == ([7], None, tasks.echo)


def test_a_timetable_that_arrives_is_not_walked_by_the_collector_and_cycles_still_go(run):
    class Ring:
        pass

    ring = Ring()
    ring.itself, gone = ring, weakref.ref(ring)
    train = run(tasks.held, timetable=MANY).trains[7]
    assert not any(map(gc.is_tracked, (train, train.calls, train.calls[0])))
    freed = weakref.ref(train)
    del ring, train
    run(tasks.echo, 1)
    gc.collect()
    assert (gone(), freed()) == (None, None)
