"""The script that Streamlit runs. It stands apart because Streamlit serves any `pages` folder beside it file by file."""
