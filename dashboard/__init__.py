"""The Streamlit dashboard. Its only public interface is the `vrpstw-dashboard` command."""
