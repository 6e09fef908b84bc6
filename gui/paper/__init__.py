"""The chart and the dispatch list as pages: printed, or saved as a PDF or a picture."""
