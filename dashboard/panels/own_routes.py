"""The user's own routes, priced beside the solver's."""

import streamlit as st

from dashboard.charts.costs import stacked_costs
from dashboard.charts.style import money
from dashboard.panels.display import counted, plain, show_chart, show_error
from dashboard.panels.maps import map_key, play_button, show_routes
from solver import InputError, Result
from solver.files.own_routes import parse_routes
from solver.model.plan import audit_plan


def own_routes(result: Result) -> None:
    problem, currency = result.problem, result.problem.prices.currency
    solvers = "\n".join(", ".join(str(s.customer.id) for s in r.stops) for r in result.plan.routes)
    left, right = st.columns([3, 2])
    with left:
        typed = st.text_area(
            "Your routes: one a line, as customers' ids in order",
            key="own_routes",
            placeholder=solvers,
            height=150,
            persist_state="session",
        )
        st.button(
            "Start from the solver's",
            on_click=st.session_state.update,
            args=({"own_routes": solvers},),
        )
    file = right.file_uploader(
        "Or load a plan (text, .sol, JSON, CSV or a workbook)", key="own_file"
    )
    if not file and not typed.strip():
        return
    try:
        tours = parse_routes(file.getvalue() if file else typed.encode(), problem.instance)
    except InputError as error:
        show_error(error)
        return
    plan, faults = audit_plan(problem, tours)
    if faults:
        show_error(f"Your plan breaks {counted(len(faults), 'rule')}.\n{InputError(*faults)}")
    else:
        st.success("Your plan keeps every rule.", icon=":material/check:")
    plans = {"Yours": plan, "The solver's": result.plan}
    for cell, (name, one) in zip(st.columns(2), plans.items(), strict=True):
        with cell:
            st.markdown(
                f"**{name}**: {money(one.cost.total)} {plain(currency)}, "
                f"{counted(one.vehicles, 'vehicle')}"
            )
            show_routes(problem, one, f"own_{name}", 360, legend=False)
            if one.routes:
                play_button(problem, one, name)
    map_key(problem.instance)
    costs = {name: one.cost for name, one in plans.items()}
    show_chart(stacked_costs(costs, currency), "own_costs", "Your cost beside the solver's")
