from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from greenlogistics_app.network.edits import set_by_id
from greenlogistics_app.ui.results.compare_panel import ComparePanel
from greenlogistics_app.ui.results.decide_panel import DecidePanel
from greenlogistics_app.ui.results.front_panel import FrontPanel
from greenlogistics_app.ui.results.robustness_panel import RobustnessPanel
from greenlogistics_app.ui.results.runs_panel import RunsPanel
from greenlogistics_app.ui.results.showing import show_plan_of
from tests.ui.results import toy
from tests.ui.results.reading import bars, cells, choose, put_on_show


def set_rule(qtbot, panel, rule, amount):
    panel.rule.setCurrentText(rule)
    panel.rule.activated.emit(panel.rule.currentIndex())
    panel.amount.selectAll()
    qtbot.keyClicks(panel.amount, amount)
    qtbot.keyClick(panel.amount, Qt.Key.Key_Return)


@pytest.mark.parametrize(
    ("rule", "amount", "rank"),
    [
        ("Carbon price", "0", lambda cost, co2: cost),
        ("Carbon price", "350.5", lambda cost, co2: cost + 0.3505 * co2),
        ("CO₂ cap", "10.5", lambda cost, co2: (co2 > 10_500, cost)),
        ("Budget", "4,300", lambda cost, co2: (cost > 4300, co2)),
    ],
)
def test_a_rule_picks_the_plan_and_is_kept(qtbot, show, run, selection, rule, amount, rank):
    set_rule(qtbot, show(DecidePanel), rule, amount)
    assert tuple(selection.shown.plan.assignment) == min(toy.FRONT, key=lambda plan: rank(*toy.point(plan)))
    again = show(DecidePanel)
    assert (again.rule.currentText(), again.amount.text()) == (rule, amount)


def test_an_impossible_or_unreadable_amount_says_so(qtbot, show, run, document):
    panel = show(DecidePanel)
    set_rule(qtbot, panel, "Budget", "1000")
    assert f"The cheapest is £{toy.value('cost', toy.FRONT[0]) - 1000:,} over." in panel.verdict.text()
    for text in ("lots", "-5"):
        set_rule(qtbot, panel, "Budget", text)
        assert panel.verdict.text().startswith("Type a number")
        assert document.project.choices["budget"] == 1000


def test_extra_cost_and_savings_by_week_and_year(show, document, selection):
    plans = [(0, 0, 1, 1), (1, 2, 1, 2)]
    assert [toy.point(plan) for plan in (*plans, toy.TODAY)] == [(3530, 13400), (5270, 7500), (2550, 15200)]
    put_on_show(document, selection, toy.run_of(toy.network(), plans), 1)
    panel = show(DecidePanel)
    cheapest, today = ([label.text() for label in column[1:]] for column in panel.columns)
    assert cheapest == ["£1,740 (49%)", "£90,480", "5.9 t (44%)", "307 t", "£295"]
    assert today == ["£2,720 (107%)", "£141k", "7.7 t (51%)", "400 t", "£353"]


def test_comparing_with_today_and_with_another_run(show, document, selection):
    run = put_on_show(document, selection, toy.run_of(toy.network(), [(1, 2, 1, 2)]))
    panel = show(ComparePanel)
    assert [tile.value for tile in panel.tiles.tiles] == ["+£2,720", "−7.7 t", "1 → 2"]
    assert panel.story.text().splitlines()[:3] == [
        "Opens: Derby and Luton.",
        f"Closes: {toy.NAMES[0]}.",
        "Moves 4 of 4 customers.",
    ]
    assert [row[:2] for row in bars(panel.charts["cost"])] == [
        ("Lane costs", "−380"),
        ("Fixed cost", "+3,100"),
        ("Total", "+2,720"),
    ]
    document.record(runs=(toy.run_of(run.network, [(1, 1, 1, 2)], "Old"), run))
    choose(lambda menu: panel.fill_chooser(menu, panel._choose_before), "Old", "Plan 1")
    panel.tabs.setCurrentWidget(panel.moved)
    assert cells(panel.moved) == [["Hull", "Derby", "Luton", "30"]]
    assert panel.before.text().startswith("Old: Plan 1")


def test_plans_in_other_units_are_not_subtracted(show, run, document):
    document.record(runs=(toy.run_of(toy.network(currency="$"), name="Dollars"), run))
    panel = show(ComparePanel)
    choose(lambda menu: panel.fill_chooser(menu, panel._choose_before), "Dollars", "Greenest")
    assert [tile.caption for tile in panel.tiles.tiles] == ["Depots"]
    assert "different units" in panel.banner.label.text()


def test_comparing_chains_names_the_change_of_technology(show, document, selection):
    show_plan_of(selection, put_on_show(document, selection, toy.chain_run()), 1)
    panel = show(ComparePanel)
    assert "Changes technology: P (Old to Clean)." in panel.story.text()
    assert [tile.value for tile in panel.tiles.tiles] == ["+£105", "−1.75 t", "−8 h"]


def test_robustness_groups_depots(show, document, selection):
    put_on_show(document, selection, toy.run_of(toy.network(), [(1, 1, 1, 1), (1, 2, 1, 2), (1, 1, 2, 2)]))
    rows = [(label.split(":")[0], text) for label, text, _ in bars(show(RobustnessPanel).chart)]
    assert rows == [
        ("Always open", ""),
        ("Derby", "100%"),
        ("Sometimes open", ""),
        ("Luton", "67%"),
        ("Never open (1)", ""),
        (toy.NAMES[0], "0%"),
    ]


def test_runs_are_marked_restored_renamed_and_deleted(show, run, document, selection, types_name):
    edited = set_by_id(run.network, "customers", ["c1"], {"demand": 41})
    later = toy.run_of(edited, name="Run 2")
    document.record(network=edited, runs=(run, later))
    panel = show(RunsPanel)
    assert [row[:3] for row in cells(panel.view)] == [
        ["Run 2", "Current", "Automatic"],
        ["Run 1", "Out of date", "Automatic"],
    ]
    assert panel.about.text() == "Changed since: the customers table"
    panel.restore.click()
    assert document.network is run.network
    assert [row[1] for row in cells(panel.view)] == ["Out of date", "Current"]
    types_name("Base")
    panel.rename.click()
    assert selection.run.name == "Base"
    panel.delete.click()
    assert (document.project.runs, selection.run, selection.shown.network) == ((later,), later, edited)
    for _ in range(3):
        document.undo_stack.undo()
    assert (document.project.runs, document.network) == ((run, later), edited)
    panel.view.grid.selectRow(1)
    assert selection.run is run


@pytest.mark.parametrize(
    ("rule", "amount", "index"),
    [
        ("Lead time cap", "10", 1),
        ("Price of lead time", "13", 0),
        ("Price of lead time", "13.2", 1),
        ("Budget", "999", 0),
    ],
)
def test_lead_time_is_priced_and_capped_like_carbon(qtbot, show, document, selection, rule, amount, index):
    run = toy.chain_run()
    run = put_on_show(document, selection, replace(run, result=replace(run.result, objectives=("cost", "lead_time"))))
    panel, front = show(DecidePanel), show(FrontPanel)
    set_rule(qtbot, panel, rule, amount)
    front.grab()
    assert selection.shown.plan is run.result.plans[index]
    show_plan_of(selection, run, 1)
    assert [label.text() for label in panel.columns[0][1:] if label.isVisible()] == [
        "£105 (12%)",
        "£5,460",
        "8 h (53%)",
        "£13.12",
    ]
