"""A row of download buttons, whose files are made only when asked for."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from solver.files.exports.catalogue import Export


def download_buttons(subject: object, exports: Mapping[str, Export], stem: str) -> None:
    for extension, export in exports.items():
        st.download_button(
            export.label,
            partial(export.write, subject),
            f"{stem}.{extension}",
            key=f"download_{stem}_{extension}",
            on_click="ignore",
            icon=":material/download:",
        )
