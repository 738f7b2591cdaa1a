"""The script that Streamlit runs. It stands apart, or Streamlit would serve the `pages` folder file by file."""
