"""Navigation."""

import streamlit as st

from dashboard.panels.progress import compiling_notice

st.set_page_config(page_title="vrpstw", page_icon="🚚", layout="wide")
st.html("<style>.stMainBlockContainer { padding-top: 4rem; padding-bottom: 3rem }</style>")
page = st.navigation(
    [
        st.Page("app_pages/solve.py", title="Solve", icon=":material/route:", default=True),
        st.Page("app_pages/data.py", title="Data", icon=":material/table:"),
        st.Page("app_pages/compare.py", title="Compare methods", icon=":material/leaderboard:"),
    ],
    position="top",
)
compiling_notice()
page.run()
