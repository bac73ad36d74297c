"""Results as text, HTML, JUnit XML, LaTeX and plots."""
